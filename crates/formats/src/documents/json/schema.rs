//! The JSON Schema (draft 2020-12) of what `read` gives. It says nothing of conditions across fields.

use foldhash::HashMap;
use serde_json::{Map, Value, json};

use super::{TEXT, keys};
use crate::documents::Format;
use crate::schema::simple::{Builtin, Variety, Whitespace};
use crate::schema::{ComplexId, Content, ElementId, Particle, Schema, SimpleId, Term, TypeRef, UNBOUNDED};
use crate::text::{Lang, Text};

struct Walk<'s> {
    schema: &'s Schema,
    lang: Lang,
    names: HashMap<ComplexId, String>,
    /// The types that are referred to and not yet defined.
    pending: Vec<ComplexId>,
}

pub fn json_schema(format: &Format, lang: Lang) -> Value {
    let mut walk = Walk { schema: &format.schema, lang, names: HashMap::default(), pending: Vec::new() };
    let roots =
        format.schema.roots.iter().map(|&id| (format.schema[id].name.local.to_string(), walk.element(id)));
    let roots: Map<_, _> = roots.collect();
    let mut definitions = Map::new();
    while let Some(id) = walk.pending.pop() {
        definitions.insert(walk.names[&id].clone(), walk.object(id));
    }
    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": format!("{}: {}", format.caption(), format.header.title.get(lang)),
        "type": "object",
        "properties": roots,
        "additionalProperties": false,
        "minProperties": 1,
        "maxProperties": 1,
        "$defs": definitions,
    })
}

impl Walk<'_> {
    fn element(&mut self, id: ElementId) -> Value {
        let schema = self.schema;
        let decl = &self.schema[id];
        let declared = match (schema.text_type(decl.of_type), decl.of_type) {
            (_, Schema::ANY_TYPE) => json!({"type": ["string", "object"]}),
            (Some(simple), _) if schema.attributes(decl.of_type).is_empty() => self.string(simple),
            (_, TypeRef::Complex(id)) => json!({"$ref": format!("#/$defs/{}", self.name(id))}),
            (_, TypeRef::Simple(simple)) => self.string(simple),
        };
        let is_base =
            schema.complex.iter().any(|other| other.base.is_some_and(|(base, _)| base == decl.of_type));
        let is_open = schema.complex_of(decl.of_type).is_some_and(|complex| complex.any_attribute.is_some());
        let is_text = declared["type"] == "string";
        let mut all = vec![declared];
        if is_base && decl.of_type != Schema::ANY_TYPE {
            all.push(json!({"type": "object", "required": ["xsi:type"]}));
        }
        all.extend(decl.nillable.then(|| json!({"type": "object", "required": ["xsi:nil"]})));
        all.extend((is_open && is_text).then(|| json!({"type": "object"})));
        self.titled(if all.len() == 1 { all.remove(0) } else { json!({"anyOf": all}) }, &decl.meta.label)
    }

    /// Names a type's definition. The name is in ASCII, since a `$ref` is a URI.
    fn name(&mut self, id: ComplexId) -> &str {
        self.names.entry(id).or_insert_with(|| {
            self.pending.push(id);
            let name = self.schema[id].name.as_ref().map_or("type", |name| &name.local);
            let name = deunicode::deunicode(name);
            format!("{}-{}", name.replace(|c: char| !c.is_ascii_alphanumeric(), ""), id.0)
        })
    }

    fn object(&mut self, id: ComplexId) -> Value {
        let schema = self.schema;
        let of_type = TypeRef::Complex(id);
        let complex = &self.schema[id];
        let mut properties = Map::new();
        let mut required = Vec::new();
        let mut choices = Vec::new();
        for each in &complex.attributes {
            let key =
                keys::attribute(schema, Some(of_type), &each.name.namespace, &each.name.local).into_owned();
            if each.required {
                required.push(key.clone());
            }
            properties.insert(key, self.titled(self.string(each.of_type), &each.meta.label));
        }
        for (child, _) in schema.children(of_type) {
            let name = &schema[child].name;
            let mut value = self.element(child);
            let keys::Child { key, is_list, .. } =
                keys::child(schema, Some(of_type), &name.namespace, &name.local);
            if is_list {
                value = json!({"type": "array", "items": value, "minItems": 1});
                let most = schema.particle(of_type).map_or(UNBOUNDED, |all| most(schema, all, &name.local));
                if most != UNBOUNDED {
                    value["maxItems"] = most.into();
                }
            }
            properties.insert(key.into_owned(), value);
        }
        match &complex.content {
            Content::Simple(simple) => _ = properties.insert(TEXT.to_owned(), self.string(*simple)),
            Content::Elements { particle, mixed } => {
                properties.extend(mixed.then(|| (TEXT.to_owned(), json!({"type": "string"}))));
                self.requirements(particle, &mut required, &mut choices);
            }
            Content::Empty => {}
        }
        let is_open = complex.any_attribute.is_some() || keys::wildcards(schema, of_type).next().is_some();
        let mut object = requiring(required, choices);
        object["type"] = "object".into();
        object["properties"] = properties.into();
        object["additionalProperties"] = is_open.into();
        object
    }

    /// Collects the keys that are required, and for each choice its branches, one of which is required.
    fn requirements(&self, particle: &Particle, required: &mut Vec<String>, choices: &mut Vec<Value>) {
        match &particle.term {
            _ if particle.min == 0 => {}
            Term::Element(id) => {
                let key = self.schema[*id].name.local.to_string();
                if !required.contains(&key) {
                    required.push(key);
                }
            }
            Term::Choice(parts) if !parts.is_empty() => {
                let branch = |part: &Particle| {
                    let mut required = Vec::new();
                    let mut choices = Vec::new();
                    self.requirements(part, &mut required, &mut choices);
                    requiring(required, choices)
                };
                choices.push(json!({"anyOf": parts.iter().map(branch).collect::<Value>()}));
            }
            _ => {
                for part in particle.parts() {
                    self.requirements(part, required, choices);
                }
            }
        }
    }

    fn string(&self, id: SimpleId) -> Value {
        let schema = self.schema;
        let mut value = json!({"type": "string"});
        let Variety::Atomic(builtin) = schema[id].variety else { return value };
        if schema[id].whitespace != Whitespace::Preserve {
            value["description"] = format!("xs:{}", builtin.name()).into();
            let pattern = match builtin {
                Builtin::Decimal => r"^\s*[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)\s*$",
                Builtin::Date => r"^\s*-?[0-9]{4,}-[0-9]{2}-[0-9]{2}(Z|[+-][0-9:]{5})?\s*$",
                _ if builtin.is_decimal() => r"^\s*[+-]?[0-9]+\s*$",
                _ => return value,
            };
            value["pattern"] = pattern.into();
            return value;
        }
        if let Some(length) = schema.facet(id, |facets| facets.min_length) {
            value["minLength"] = length.into();
        }
        if let Some(length) = schema.facet(id, |facets| facets.max_length) {
            value["maxLength"] = length.into();
        }
        if !schema.codes(id).is_empty() {
            value["enum"] = schema.codes(id).iter().map(|code| code.value.as_str()).collect();
        }
        let patterns =
            schema.lineage(id).map(|level| &level.facets.patterns).find(|patterns| !patterns.is_empty());
        let sources: Vec<&str> = patterns.into_iter().flatten().map(|pattern| pattern.source()).collect();
        if !sources.is_empty() && sources.iter().all(|source| is_portable(source)) {
            value["pattern"] = format!("^(?:{})$", sources.join("|")).into();
        }
        value
    }

    fn titled(&self, mut value: Value, label: &Text) -> Value {
        if !label.is_empty() {
            value["title"] = label.get(self.lang).into();
        }
        value
    }
}

fn requiring(required: Vec<String>, choices: Vec<Value>) -> Value {
    let lists = [("required", Value::from(required)), ("allOf", choices.into())];
    lists.into_iter().filter(|(_, list)| *list != json!([])).collect()
}

/// How many elements of this name a content model may hold.
fn most(schema: &Schema, particle: &Particle, local: &str) -> u64 {
    let inner = particle.parts().iter().map(|part| most(schema, part, local));
    let once = match particle.term {
        Term::Element(id) => (*schema[id].name.local == *local).into(),
        Term::Choice(_) => inner.max().unwrap_or(0),
        _ => inner.fold(0, u64::saturating_add),
    };
    once.saturating_mul(particle.max)
}

/// Whether an XSD pattern means the same in JavaScript.
fn is_portable(source: &str) -> bool {
    let mut escaped = source.split('\\').skip(1).filter_map(|rest| rest.chars().next());
    let anchors = source.replace("[^", "[");
    !anchors.contains(['^', '$']) && !source.contains("-[") && !escaped.any(|c| "iIcCpPwW".contains(c))
}
