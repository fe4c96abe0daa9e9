//! Valid, plausible and fictitious documents. One is generated from the schema, then repaired until its rules hold.

mod formulas;
mod generate;
#[cfg(test)]
mod proofs;
mod prune;
mod records;
mod repair;

use std::io::Write;
use std::sync::Arc;

use chrono::NaiveDate;
use fastrand::Rng;
use rayon::prelude::*;

use self::formulas::apply_formulas;
use self::generate::{Choice, Plan, mix};
use self::prune::prune;
use self::records::{RecordTemplate, TEMPLATES};
use self::repair::{Candidate, repair};
use super::names::{ContentPart, ContentParts};
use super::random::value;
use super::rows::{self, Rows, write_around};
use super::select::Weights;
use super::spool::Spool;
use super::{Format, FormatSource, MakeError, MakeOutput, ReadOptions, Shape, names, read};
use crate::schema::rules::Ast;
use crate::schema::simple::today_in_moscow;
use crate::text::text;
use crate::xml::{self, Element, Writer};

/// A repair is a search that may lose its way, and then starts again from other values.
const ATTEMPTS: u64 = 4;

#[derive(Clone, Copy)]
pub struct SampleOptions {
    pub seed: u64,
    pub detail: Detail,
    /// How many times the main repeating element occurs.
    pub records: Option<u64>,
}

/// Which optional fields a sample has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Only the fields that the rules call for.
    Minimal,
    /// The fields that real documents have.
    Typical,
    /// Every field that the rules allow.
    Full,
}

pub struct Sample {
    plan: Plan,
    rows: Option<Rows>,
    /// The document with its first [`TEMPLATES`] records. The rest are made while it is written.
    document: Element,
}

impl Detail {
    pub fn full_if(is_full: bool) -> Self {
        if is_full { Self::Full } else { Self::Typical }
    }
}

impl SampleOptions {
    /// Asks for at least one record if a table or a header is wanted, even where the format allows none.
    pub fn for_shape(self, shape: Shape) -> Self {
        Self { records: self.records.or((shape != Shape::Json).then_some(1)), ..self }
    }
}

impl Sample {
    pub fn new(format: &Arc<Format>, options: SampleOptions) -> Result<Self, MakeError> {
        Self::as_of(format, options, today_in_moscow())
    }

    /// Makes a sample whose dates are counted back from this day.
    pub fn as_of(format: &Arc<Format>, options: SampleOptions, today: NaiveDate) -> Result<Self, MakeError> {
        with_retries(|attempt| {
            let seed = if attempt == 0 { options.seed } else { mix(options.seed, "again", attempt) };
            Self::attempt(format, SampleOptions { seed, ..options }, today)
        })
    }

    fn attempt(format: &Arc<Format>, options: SampleOptions, today: NaiveDate) -> Result<Self, MakeError> {
        let rows = options.records.map(|count| rows_for(format, count)).transpose()?;
        let root = &format.schema[format.root].name.local;
        let record_path = rows.as_ref().map(|rows| format!("/{root}/{}", rows.steps.join("/")));
        let mut plan = Plan { today, ..Plan::new(format.clone(), options, record_path) };
        // The content may quote the name, and the name may repeat the content, so the name is made twice.
        plan.file_id = file_id(format, options, &ContentParts::default());
        let mut first = repair(&mut plan, "")?;
        if fit_to_name(&mut plan, &first.name_parts) {
            first = repair(&mut plan, "")?;
        }
        if options.detail == Detail::Minimal {
            first = prune(&mut plan, first);
        }
        let mut sample = Self { plan, rows, document: first.document };
        let count = options.records.unwrap_or(1);
        let others = (1..count.min(TEMPLATES))
            .into_par_iter()
            .map(|number| with_retries(|attempt| sample.record(number, attempt)));
        let others = others.collect::<Result<Vec<_>, _>>()?;
        let whole = Candidate::of(&sample.plan, sample.assemble(&others, count.min(TEMPLATES)));
        let whole = whole.accepted(&sample.plan)?;
        sample.plan.file_id = file_id(format, options, &whole.name_parts);
        Ok(Self { document: sample.assemble(&others, count), ..sample })
    }

    /// Makes a kind's response, or its request if the schema has no response.
    pub fn response(format: &Arc<Format>, options: SampleOptions) -> Result<Self, MakeError> {
        let mut plan =
            Plan { root: format.response.unwrap_or(format.root), ..Plan::new(format.clone(), options, None) };
        let document = repair(&mut plan, "")?.document;
        Ok(Self { plan, rows: None, document })
    }

    pub fn file_name(&self) -> String {
        format!("{}.xml", self.plan.file_id)
    }

    /// The root element, with its first records.
    pub fn element(&self) -> Element {
        self.document.clone()
    }

    /// Converts the sample as `read` would.
    pub fn read(&self, reading: ReadOptions<'_>) -> Result<MakeOutput, MakeError> {
        let mut spool = Spool::default();
        self.write(&mut spool)?;
        read(FormatSource::Format(&self.plan.format), spool.finish(), Some(&self.file_name()), reading)
    }

    pub fn write(&self, out: &mut impl Write) -> Result<(), MakeError> {
        let schema = &self.plan.format.schema;
        let encoding = self.plan.format.encoding();
        let mut writer = Writer::document(encoding.name());
        let (Some(rows), Some(count)) = (&self.rows, self.plan.options.records) else {
            writer.element(&self.document);
            return Ok(out.write_all(&xml::encode(&writer.finish(), encoding))?);
        };
        write_around(&self.document, &rows.steps, &mut writer, &mut |writer, first| {
            let mut templates =
                RecordTemplate::all(schema, rows.id, &first[..first.len().min(TEMPLATES as usize)]);
            let mut random = Rng::with_seed(mix(self.plan.options.seed, "records", 0));
            for (number, turn) in (TEMPLATES..count).zip((0..templates.len()).cycle()) {
                writer.element(templates[turn].vary(schema, number, &mut random));
                out.write_all(&xml::encode(&writer.drain(), encoding))?;
            }
            Ok(())
        })?;
        Ok(out.write_all(&xml::encode(&writer.finish(), encoding))?)
    }

    /// Makes a record that is valid beside the rest of the document.
    fn record(&self, number: u64, attempt: u64) -> Result<Element, MakeError> {
        let mut plan = Plan { record: number, attempt, ..self.plan.clone() };
        let within = self.plan.record_path.as_deref().unwrap_or_default();
        let mut document = repair(&mut plan, within)?.document;
        let found = self.rows.as_ref().and_then(|rows| rows.parent(&mut document));
        found.map(|(parent, first)| parent.children.swap_remove(first)).ok_or_else(|| rows::none().into())
    }

    /// The document with these records after its first, and with the counts and totals of `count` records.
    fn assemble(&self, others: &[Element], count: u64) -> Element {
        let mut document = self.plan.generate(count - 1);
        if let Some((parent, first)) = self.rows.as_ref().and_then(|rows| rows.parent(&mut document)) {
            parent.children.splice(first + 1..first + 1, others.iter().cloned());
        }
        let times: Vec<u64> =
            (0..count.min(TEMPLATES)).map(|index| (count - index).div_ceil(TEMPLATES)).collect();
        let steps = self.rows.as_ref().map_or(&[][..], |rows| &rows.steps);
        apply_formulas(&self.plan, &mut document, Weights { steps, times: &times });
        document
    }
}

fn with_retries<T>(attempt: impl Fn(u64) -> Result<T, MakeError>) -> Result<T, MakeError> {
    (1..ATTEMPTS).fold(attempt(0), |result, number| result.or_else(|_| attempt(number)))
}

/// An official schema allows any text in some fields that the name must repeat.
/// This gives those fields values that fit the name, and says whether it changed any.
fn fit_to_name(plan: &mut Plan, from_content: &ContentParts) -> bool {
    let format = plan.format.clone();
    let mut has_changed = false;
    for (index, part) in format.naming.iter().flat_map(|naming| &naming.parts).enumerate() {
        let is_unfit = |given: &ContentPart| {
            given.mismatch.is_some() && format.schema.check_value(part.of_type, &given.value).is_err()
        };
        if let Some(Ast::Path(path)) = part.sources.first().map(|source| &source.value)
            && from_content.get(index).is_some_and(is_unfit)
        {
            let mut random = Rng::with_seed(mix(plan.options.seed, &part.letter, 0));
            let fitting = value(&format.schema, part.of_type, &mut random);
            plan.decide(format!("/{}/{path}", format.header.root), Choice::Exactly(fitting));
            has_changed = true;
        }
    }
    has_changed
}

fn rows_for(format: &Format, count: u64) -> Result<Rows, MakeError> {
    let rows = Rows::of(format, format.root, None)?;
    let name = &format.schema[rows.id].name.local;
    let max = rows.max;
    if (1..=max).contains(&count) {
        return Ok(rows);
    }
    let message = text!(
        "В этом формате бывает от 1 до {max} записей {name}.",
        "This format has from 1 to {max} {name} records."
    );
    Err(message.into())
}

/// The parts that the content does not give are made up, the same each time.
fn file_id(format: &Format, options: SampleOptions, from_content: &ContentParts) -> String {
    let detail = match options.detail {
        Detail::Typical => 0,
        Detail::Full => 1,
        Detail::Minimal => 1 << 63,
    };
    let seed = mix(options.seed, &format.caption(), options.records.unwrap_or(0) << 1 | detail);
    let stem = names::make(format, |index, part| {
        let made_up =
            || value(&format.schema, part.of_type, &mut Rng::with_seed(mix(seed, "", index as u64)));
        from_content.value(index).into_iter().chain((!part.is_suffix()).then(made_up)).collect()
    });
    match stem {
        Ok(stem) if format.naming.is_some() => stem,
        _ => format!("{}_{:08x}", format.header.id, seed as u32),
    }
}
