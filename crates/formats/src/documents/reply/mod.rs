//! The document that answers a file. A template turns the file into the JSON of its reply, which is then written as any other.

mod outcome;
mod overlay;

use std::io::Read;
use std::sync::{Arc, OnceLock};

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::value::Serde;
use minijinja::{AutoEscape, ErrorKind, Value, context};
pub use outcome::{Acceptance, OutcomeError, with_differences};
pub use overlay::{merge as merge_json, write_merged};
use serde_json::Value as Json;

use self::overlay::STAND_IN;
use super::json::JsonInput;
use super::rows::{RecordSplitter, Rows};
use super::template::{self, FieldsBuilder, Keep};
use super::{Catalogue, Format, MakeError, MakeOutput, NameCheck, Recognised, names};
use crate::schema::simple::MOSCOW;
use crate::schema::{Finding, Layer, codes, name_pieces};
use crate::text::{Lang, Text, clip, text};
use crate::xml::Position;

const CHOICE: &str = "replies/choice.txt";
const ADDRESSEE: &str = "replies/addressee.txt";

/// A file that has been checked. Of its records only the first is kept.
pub struct ReceivedFile {
    pub findings: Vec<Finding>,
    /// Whether the file is accepted. An accepted file may still have errors in some of its documents.
    pub is_accepted: bool,
    name: Option<String>,
    format: Option<Arc<Format>>,
    file: Value,
}

/// Who replies.
pub struct Replier<'a> {
    pub catalogue: &'a Catalogue,
    /// The `[reply]` settings, which the templates see as `me`.
    pub settings: Json,
}

#[derive(Clone, Copy, Default)]
pub struct ReplyOptions<'a> {
    /// The reply's format, if not the usual one.
    pub format: Option<&'a str>,
    /// Asks for a second title with this outcome. Differences and a refusal need `text`.
    pub outcome: Option<Acceptance>,
    /// A reason, a remark or a request in the replier's own words.
    pub text: Option<&'a str>,
    /// JSON that is laid over what the template gives.
    pub data: Option<&'a str>,
    /// The received file's detached signature, in DER or Base64.
    pub signature: Option<&'a [u8]>,
    /// No person has seen the file, so the reply must commit to nothing but having received it.
    pub is_automatic: bool,
}

impl ReceivedFile {
    pub fn read(
        recognised: Recognised<impl Read + Send>,
        name: Option<&str>,
        name_check: NameCheck,
    ) -> std::io::Result<Self> {
        let format = recognised.format.clone();
        let checked = name_check.select(name);
        let rows = format.as_ref().and_then(|format| Rows::of(format, format.root, None).ok());
        let mut builder = format.clone().map(|format| FieldsBuilder::new(format, Lang::Ru, Keep::Valid));
        let report = match (&mut builder, format.as_ref().zip(rows.as_ref())) {
            (Some(builder), Some((format, rows))) => recognised
                .check(checked, RecordSplitter::new(&format.schema, rows, builder, ()).keeping_first())?,
            (Some(builder), None) => recognised.check(checked, builder)?,
            (None, _) => recognised.check(checked, ())?,
        };
        // A name that was not checked may be anything, so the reply quotes ИдФайл instead.
        let name = match &report.file_id {
            Some(id) if checked.is_none() => Some(format!("{id}.xml")),
            _ => name.map(str::to_owned),
        };
        Ok(Self {
            is_accepted: !report.has_errors(),
            name: name.map(|name| clip(&name, 250)),
            format,
            file: builder.map_or(Value::UNDEFINED, |builder| builder.finish().root()),
            findings: report.findings,
        })
    }

    /// Adds a fault that only the recipient can see. After an error, the file is not accepted.
    pub fn add_finding(&mut self, finding: Finding) {
        self.is_accepted &= !finding.is_error();
        self.findings.push(finding);
    }

    fn context(&self, settings: &Json, options: ReplyOptions<'_>, reply: Option<&Format>) -> Value {
        let stem = self.name.as_deref().map(names::stem);
        let parts =
            self.format.as_ref().zip(stem).into_iter().flat_map(|(format, stem)| names::parts(format, stem));
        let describe = |format: &Format| template::describe(format, Lang::Ru);
        let now = chrono::Utc::now() + MOSCOW;
        // JSON that cannot be read is reported when it is laid over the reply.
        let data = options.data.and_then(|data| JsonInput::parse(data).ok()).map(|data| data.to_value());
        context! {
            file => self.file.clone(),
            format => self.format.as_deref().map_or(Value::UNDEFINED, describe),
            reply => reply.map_or(Value::UNDEFINED, describe),
            name => self.name.as_deref(),
            stem,
            parts => Value::from_pairs(parts.map(|(_, part, value)| (part.letter.as_str(), value))),
            misaddressed => self.findings.iter().any(is_about_addressee),
            accepted => self.is_accepted,
            findings => Value::from(Serde(self.findings.iter().map(|finding| finding.view(Lang::Ru)).collect::<Vec<_>>())),
            wanted => options.format.map(str::to_uppercase),
            outcome => Value::from(Serde(options.outcome)),
            text => options.text.filter(|text| !text.trim().is_empty()),
            data => Value::from(Serde(data)),
            signature => options.signature.map(in_base64),
            automatic => options.is_automatic,
            me => Value::from(Serde(settings)),
            today => now.format("%d.%m.%Y").to_string(),
            time => now.format("%H.%M.%S").to_string(),
            guid => uuid::Uuid::new_v4().to_string(),
        }
    }
}

impl Replier<'_> {
    /// Refuses a tax file that is addressed to another office than `reply.tax_office`.
    pub fn check_addressee(&self, received: &mut ReceivedFile) -> Result<(), MakeError> {
        let Some(own) = self.settings["tax_office"].as_str().filter(|code| !code.is_empty()) else {
            return Ok(());
        };
        let addressee = render(ADDRESSEE, received.context(&self.settings, ReplyOptions::default(), None))?;
        let addressee = addressee.trim();
        if addressee.is_empty() || addressee == own {
            return Ok(());
        }
        let is_return = received.format.as_ref().is_some_and(|format| format.header.id.starts_with("NO_"));
        let code = if is_return { codes::RETURN_TO_WRONG_OFFICE } else { codes::FILE_TO_WRONG_OFFICE };
        let message = text!(
            "Файл адресован налоговому органу {addressee}, а поступил в {own}.",
            "The file is addressed to the tax office {addressee}, and has come to {own} (reply.tax_office)."
        );
        let finding = Finding::new(Layer::Name, code, Position::START, message);
        received.add_finding(finding.found(addressee).expected(Text::verbatim(own)));
        Ok(())
    }

    /// The findings are about the reply and its options, not about the received file.
    pub fn reply(&self, received: &ReceivedFile, options: ReplyOptions<'_>) -> Result<MakeOutput, MakeError> {
        let chosen = render(CHOICE, received.context(&self.settings, options, None))?;
        let format = self.catalogue.find(chosen.trim())?;
        let id = &format.header.id;
        let name = template::name_for("replies", &format, "json")
            .ok_or_else(|| text!("{id} — не ответный документ.", "{id} is not a reply."))?;
        let json = render(&name, received.context(&self.settings, options, Some(&format)))?;
        let mut content: Json =
            serde_json::from_str(&json).map_err(|error| Text::verbatim(format!("{name}: {error}")))?;
        prune(&mut content);
        write_merged(&format, content, options.data)
    }
}

/// Whether a finding says that the file has come to the wrong tax office.
pub fn is_about_addressee(finding: &Finding) -> bool {
    matches!(finding.code.as_deref(), Some(codes::RETURN_TO_WRONG_OFFICE | codes::FILE_TO_WRONG_OFFICE))
}

/// A signature in Base64, whether it was saved so, as PEM or as DER. One that was encoded twice loses a layer.
fn in_base64(signature: &[u8]) -> String {
    let text = crate::xml::decode_plain(signature);
    let body: String = text.lines().filter(|line| !line.starts_with("-----")).map(str::trim).collect();
    match BASE64_STANDARD.decode(&body) {
        // A CMS starts with these bytes in Base64 and in PEM.
        Ok(inner) if inner.starts_with(b"MI") || inner.starts_with(b"-----BEGIN ") => in_base64(&inner),
        Ok(_) => body,
        Err(_) => BASE64_STANDARD.encode(signature),
    }
}

fn render(name: &str, context: Value) -> Result<String, MakeError> {
    let mut environment = template::environment(Lang::Ru);
    let refusal = Arc::new(OnceLock::new());
    let reason = refusal.clone();
    environment.add_function("refuse", move |ru: String, en: String| {
        reason.get_or_init(|| Text::new(ru, en));
        Err::<Value, _>(minijinja::Error::from(ErrorKind::InvalidOperation))
    });
    environment.add_function("need", |value: Value, stand_in: String, hint: Option<String>| {
        let hint = hint.unwrap_or_default();
        if value.is_true() { value } else { format!("{STAND_IN}{hint}{STAND_IN}{stand_in}").into() }
    });
    environment.add_filter("name_pieces", |name: &str| name_pieces(name).into_iter().collect::<Value>());
    environment.set_formatter(|out, state, value| {
        if value.is_undefined() && matches!(state.auto_escape(), AutoEscape::Json) {
            Ok(out.write_str("null")?)
        } else {
            minijinja::escape_formatter(out, state, value)
        }
    });
    template::render(&environment, name, context)
        .map_err(|error| refusal.get().cloned().map_or_else(|| error.into(), MakeError::Unsupported))
}

/// Removes the nulls and the empty values, which stand for what the received file did not give. Says whether anything is left.
fn prune(value: &mut Json) -> bool {
    match value {
        Json::Object(members) => members.retain(|_, member| prune(member)),
        Json::Array(items) => items.retain_mut(prune),
        other => return !other.is_null() && other != "",
    }
    value.as_object().is_none_or(|members| !members.is_empty())
        && value.as_array().is_none_or(|items| !items.is_empty())
}
