//! Fitting an element into its parent's content model, and carrying on sensibly when it does not fit.

use super::Validator;
use super::messages::{NodeKind, alternatives, misnamed, wrong_namespace};
use super::stack::Mode;
use crate::schema::automaton::{Automaton, Leaf, LeafTerm};
use crate::schema::{ElementId, Finding, Layer, Name, Process, Schema, Severity, TypeRef, codes, suggest};
use crate::text::{Text, clip, text};
use crate::xml::{Position, Tag, XSI_NS};

impl<'s> Validator<'s> {
    /// Opens the element. Returns the type to check it against, if there is one.
    #[inline]
    pub(super) fn open_element(&mut self, tag: &Tag<'_>) -> Option<TypeRef> {
        match self.stack.top().mode {
            Mode::Elements { automaton, .. } => match self.advance(automaton, tag.namespace, tag.local) {
                Some(index) => self.open_leaf(tag, &automaton.leaves[index]),
                None => self.recover(tag, automaton),
            },
            Mode::Skip if self.stack.is_empty() => self.open_root(tag),
            Mode::Skip => self.skip(tag),
            Mode::Empty | Mode::Nil | Mode::Text(_) => self.reject(tag, None),
        }
    }

    /// Reports the required children that are missing.
    #[inline]
    pub(super) fn check_complete(&mut self, automaton: &Automaton) {
        let top = self.stack.top();
        if automaton.unordered || !top.missing.is_empty() || !automaton.accepts(&top.state) {
            self.report_missing(automaton);
        }
    }

    #[inline]
    fn advance(&mut self, automaton: &Automaton, namespace: &str, local: &str) -> Option<usize> {
        let top = self.stack.top_mut();
        if automaton.unordered {
            let has_room =
                |leaf: &Leaf| leaf.name().is_some_and(|name| top.occurrences(name.symbol) < leaf.max);
            return automaton.leaves.iter().position(|leaf| leaf.matches(namespace, local) && has_room(leaf));
        }
        let index = automaton.step(&top.state, &mut self.next_state, namespace, local)?;
        std::mem::swap(&mut top.state, &mut self.next_state);
        Some(index)
    }

    #[inline]
    fn open_leaf(&mut self, tag: &Tag<'_>, leaf: &Leaf) -> Option<TypeRef> {
        let (decl, process) = match &leaf.term {
            LeafTerm::Element(id, _) => (Some(*id), Process::Strict),
            LeafTerm::Any(wildcard) if wildcard.process == Process::Skip => return self.skip(tag),
            LeafTerm::Any(wildcard) => (self.schema.root(tag.namespace, tag.local), wildcard.process),
        };
        self.stack.push(tag, decl, leaf.repeatable);
        if decl.is_none() && process == Process::Strict && tag.attribute(XSI_NS, "type").is_none() {
            let name = self.stack.name();
            let message = text!(
                "Элемент {name} не объявлен в схеме.",
                "The schema does not declare the element {name}."
            );
            self.report(Finding::new(Layer::Schema, codes::BAD_ELEMENT, tag.at, message));
            return None;
        }
        Some(decl.map_or(Schema::ANY_TYPE, |id| self.schema[id].of_type))
    }

    fn skip(&mut self, tag: &Tag<'_>) -> Option<TypeRef> {
        self.stack.push(tag, None, false);
        None
    }

    fn open_root(&mut self, tag: &Tag<'_>) -> Option<TypeRef> {
        let schema = self.schema;
        if let Some(id) = schema.root(tag.namespace, tag.local) {
            self.stack.push(tag, Some(id), false);
            return Some(schema[id].of_type);
        }
        let roots = || schema.roots.iter().map(|&id| (id, &schema[id].name));
        if let Some((id, finding)) = guess_name(tag, roots()) {
            return self.open_misnamed(tag, id, false, Some(finding));
        }
        let name = clip(tag.local, 100);
        let expected = alternatives(roots().map(|(_, name)| Text::verbatim(&*name.local)));
        let message = text!(
            "Корневой элемент {name} не из этого формата; ожидается {}.",
            "The root element {name} is not of this format; expected {}.",
            expected
        );
        self.skip(tag);
        self.report(Finding::new(Layer::Schema, codes::BAD_ELEMENT, tag.at, message).expected(expected));
        None
    }

    #[cold]
    fn recover(&mut self, tag: &Tag<'_>, automaton: &'s Automaton) -> Option<TypeRef> {
        let named = || automaton.leaves.iter().filter_map(|leaf| Some((leaf, leaf.name()?)));
        let inferred = self.stack.top().inferred;
        let (leaf, mistake) = match named().find(|(_, name)| name.is(tag.namespace, tag.local)) {
            Some((leaf, _)) => (leaf, None),
            None => match guess_name(tag, named()) {
                Some((leaf, finding))
                    if !inferred || leaf.name().is_some_and(|name| *name.local == *tag.local) =>
                {
                    (leaf, Some(finding))
                }
                _ => return self.reject(tag, Some(automaton)),
            },
        };
        let (id, name) = leaf.element().zip(leaf.name())?;
        let misplaced = self.reposition(tag, automaton, name);
        let of_type = match mistake {
            Some(finding) => {
                let repeats_parent = *name.local == *tag.local
                    && self.stack.top().reported_namespace.as_ref() == Some(tag.namespace);
                let finding = finding.severity(if inferred { Severity::Warning } else { Severity::Error });
                self.open_misnamed(tag, id, leaf.repeatable, (!repeats_parent).then_some(finding))
            }
            None => self.open_leaf(tag, leaf),
        };
        if let Some(finding) = misplaced {
            self.report(finding);
        }
        of_type
    }

    fn open_misnamed(
        &mut self,
        tag: &Tag<'_>,
        id: ElementId,
        repeatable: bool,
        finding: Option<Finding>,
    ) -> Option<TypeRef> {
        self.stack.push_misnamed(tag, id, repeatable);
        if self.schema[id].name.namespace != *tag.namespace {
            self.stack.top_mut().reported_namespace = Some(tag.namespace.clone());
        }
        if let Some(finding) = finding {
            self.report(finding);
        }
        Some(self.schema[id].of_type)
    }

    /// Moves the content model on to an element of this name, past any missing ones. Returns a finding if it cannot.
    fn reposition(&mut self, tag: &Tag<'_>, automaton: &Automaton, name: &Name) -> Option<Finding> {
        if self.advance(automaton, &name.namespace, &name.local).is_some() {
            return None;
        }
        let top = self.stack.top_mut();
        let is_wanted = |index: &usize| automaton.leaves[*index].name() == Some(name);
        let local = &name.local;
        let seen = top.occurrences(name.symbol);
        let skipped = top.missing.iter().position(|(leaves, _)| leaves.iter().any(is_wanted));
        let same_name = || (0..automaton.leaves.len()).filter(is_wanted);
        let gaps = same_name().filter_map(|index| Some((index, automaton.gap(&top.state, Some(index))?)));
        if let Some(place) = skipped {
            // The element is not missing after all, only late.
            top.missing.remove(place);
        } else if !automaton.unordered
            && let Some((index, gap)) = gaps.min_by_key(|(_, gap)| gap.len())
        {
            let room = crate::schema::MAX_FINDINGS.saturating_sub(top.missing.len());
            top.missing.extend(gap.into_iter().map(|each| (each, tag.at)).take(room));
            top.state = vec![(index, 1)];
            return None;
        }
        let limit = same_name().map(|index| automaton.leaves[index].max).fold(0, u64::saturating_add);
        let previous =
            top.state.first().and_then(|&(index, _)| Some((index, &automaton.leaves[index].name()?.local)));
        let may_precede = |leaf: usize| {
            same_name().any(|index| automaton.gap(&vec![(index, u64::MAX)], Some(leaf)).is_some())
        };
        let message = match previous {
            _ if seen >= limit => text!(
                "Лишний элемент {local}: здесь их может быть не больше {limit}.",
                "One {local} too many: at most {limit} may stand here."
            ),
            Some((leaf, previous)) if may_precede(leaf) => text!(
                "Элемент {local} не на своём месте: он должен стоять раньше {previous}.",
                "{local} is out of order: it must come before {previous}."
            ),
            Some((_, previous)) => text!(
                "Элемент {local} недопустим вместе с {previous}: можно указать только один из них.",
                "{local} may not stand together with {previous}: only one of them may be given."
            ),
            None => text!("Элемент {local} здесь недопустим.", "{local} is not allowed here."),
        };
        let code = if seen >= limit { codes::MULTIPLICITY } else { codes::BAD_ELEMENT };
        Some(Finding::new(Layer::Schema, code, tag.at, message).expected(self.expected_next(automaton)))
    }

    /// Reports an element that the parent has no place for, and skips its content.
    #[cold]
    fn reject(&mut self, tag: &Tag<'_>, automaton: Option<&Automaton>) -> Option<TypeRef> {
        let name = clip(tag.local, 100);
        let parent = self.stack.name();
        let expected = match automaton {
            Some(automaton) => self.expected_next(automaton),
            None => text!("конец {parent}", "the end of {parent}"),
        };
        let is_attribute =
            |id: ElementId| self.schema.attribute(self.schema[id].of_type, tag.local).is_some();
        let is_attribute = self.stack.top().decl.is_some_and(is_attribute);
        let advice = is_attribute.then(|| text!("{name} — это атрибут.", "{name} is an attribute."));
        let message = text!(
            "Элемент {name} недопустим в {parent}; ожидается {}.",
            "{name} is not allowed in {parent}; expected {}.",
            expected
        );
        let finding = Finding::new(Layer::Schema, codes::BAD_ELEMENT, tag.at, message.then(advice));
        let finding = self.soften_if_inferred(finding.expected(expected));
        self.skip(tag);
        self.report(finding);
        None
    }

    /// Makes the finding a warning in an inferred part of a format, where an unknown name may well be right.
    pub(super) fn soften_if_inferred(&mut self, mut finding: Finding) -> Finding {
        let top = self.stack.top_mut();
        if top.inferred {
            top.has_unknown_name = true;
            finding.message = finding.message.then(text!(
                "Эта часть формата восстановлена по аналогии, поэтому это не считается ошибкой.",
                "This part of the format is inferred, so this is not counted as an error."
            ));
            finding.severity = Severity::Warning;
        }
        finding
    }

    fn expected_next(&self, automaton: &Automaton) -> Text {
        let top = self.stack.top();
        let parent = self.stack.name();
        let unseen = |index: &usize| {
            automaton.leaves[*index].name().is_some_and(|name| top.occurrences(name.symbol) == 0)
        };
        let next = if automaton.unordered {
            (0..automaton.leaves.len()).filter(unseen).collect()
        } else {
            automaton.expected(&top.state)
        };
        let end = (next.is_empty() || automaton.accepts(&top.state))
            .then(|| text!("конец {parent}", "the end of {parent}"));
        alternatives(next.iter().map(|&index| leaf_name(&automaton.leaves[index])).chain(end))
    }

    #[cold]
    fn report_missing(&mut self, automaton: &Automaton) {
        let top = self.stack.top_mut();
        let mut missing = std::mem::take(&mut top.missing);
        if !automaton.unordered {
            let gap = automaton.gap(&top.state, None).unwrap_or_else(|| vec![Vec::new()]);
            missing.extend(gap.into_iter().map(|leaves| (leaves, top.at)));
        } else if top.has_children() || !automaton.accepts(&top.state) {
            let lacks = |leaf: &Leaf| leaf.name().is_some_and(|name| top.occurrences(name.symbol) < leaf.min);
            let lacking = automaton.leaves.iter().enumerate().filter(|(_, leaf)| lacks(leaf));
            missing.extend(lacking.map(|(index, _)| (vec![index], top.at)));
        }
        for (indexes, at) in missing {
            let leaves: Vec<&Leaf> = indexes.iter().map(|&index| &automaton.leaves[index]).collect();
            self.findings.push(self.missing_child(&leaves, at).severity(self.severity_of_absence()));
        }
    }

    pub(super) fn severity_of_absence(&self) -> Severity {
        if self.stack.top().has_unknown_name { Severity::Warning } else { Severity::Error }
    }

    fn missing_child(&self, leaves: &[&Leaf], at: Position) -> Finding {
        let parent = self.stack.name();
        let expected = alternatives(leaves.iter().map(|leaf| leaf_name(leaf)));
        let [Leaf { term: LeafTerm::Element(id, Name { local, .. }), min, .. }] = leaves else {
            let message = text!(
                "В {parent} не хватает элемента; ожидается {}.",
                "An element is missing from {parent}; expected {}.",
                expected
            );
            let finding = Finding::new(Layer::Schema, codes::MISSING_CHOICE, at, message).expected(expected);
            return self.stack.locate(finding);
        };
        let message = if *min > 1 {
            text!(
                "В {parent} элементов {local} должно быть не меньше {min}.",
                "{parent} needs at least {min} of {local}."
            )
        } else {
            text!(
                "В {parent} нет обязательного элемента {local}.",
                "The required element {local} is missing from {parent}."
            )
        };
        let code = if *min > 1 { codes::MULTIPLICITY } else { codes::MISSING_ELEMENT };
        let finding = Finding::new(Layer::Schema, code, at, message).expected(expected);
        self.stack.locate_child(finding, local, &self.schema[*id].meta.label)
    }
}

/// Guesses which candidate a wrong name stands for. Returns it with the finding that says so.
fn guess_name<'a, T>(
    tag: &Tag<'_>,
    candidates: impl Iterator<Item = (T, &'a Name)> + Clone,
) -> Option<(T, Finding)> {
    if let Some((item, name)) = candidates.clone().find(|(_, name)| *name.local == *tag.local) {
        return Some((item, wrong_namespace(codes::BAD_ELEMENT, tag.namespace, name, tag.at)));
    }
    let (item, meant, likeness) =
        suggest::nearest(tag.local, candidates.map(|(item, name)| (item, &*name.local)))?;
    Some((item, misnamed(NodeKind::Element, tag.local, meant, likeness, tag.at)))
}

fn leaf_name(leaf: &Leaf) -> Text {
    match &leaf.term {
        LeafTerm::Element(_, name) => Text::verbatim(&*name.local),
        LeafTerm::Any(wildcard) if wildcard.negated && wildcard.namespaces.is_empty() => {
            text!("любой элемент", "any element")
        }
        LeafTerm::Any(wildcard) => {
            let list = Vec::from_iter(wildcard.namespaces.iter().map(|uri| format!("\"{uri}\""))).join(", ");
            if wildcard.negated {
                text!("элемент вне пространств имён {list}", "an element outside the namespaces {list}")
            } else {
                text!("элемент из пространств имён {list}", "an element of the namespaces {list}")
            }
        }
    }
}
