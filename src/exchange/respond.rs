//! The reply to a document, made without the store.

use std::io::Read;
use std::sync::Arc;

use serde_json::json;

use super::kinds::Context;
use super::request::{Content, Places};
use super::{Channel, Kind, REQUEST_ID};
use crate::config::Config;
use smev_formats::documents::json::{ContentBuilder, keys};
use smev_formats::documents::{
    Catalogue, Document, Format, FormatSource, MakeError, MakeOutput, NameCheck, Origin, ReceivedFile,
    Recognised, ReplyOptions, write_merged,
};
use smev_formats::schema::Finding;
use smev_formats::text::{Lang, text};
use smev_formats::xml::{Element, Position};
use smev_protocol::soap::{self, Version};

pub struct Responder<'a> {
    pub config: &'a Config,
    pub catalogue: &'a Catalogue,
    pub reply_options: ReplyOptions<'a>,
    pub check_name: bool,
    pub lang: Lang,
}

impl Responder<'_> {
    /// The findings are those of the document, then those of its reply.
    pub fn respond(
        &self,
        against: FormatSource<'_>,
        input: impl Read + Send,
        name: Option<&str>,
    ) -> Result<MakeOutput, MakeError> {
        self.respond_in_set(against, input, name, &[])
    }

    /// For a file that came with others. `against_others` is what they show to be wrong with it.
    pub fn respond_in_set(
        &self,
        against: FormatSource<'_>,
        input: impl Read + Send,
        name: Option<&str>,
        against_others: &[Finding],
    ) -> Result<MakeOutput, MakeError> {
        let recognised = Recognised::new(against, input, name)?;
        if let Some(format) = recognised.format.clone().filter(|format| format.header.is_kind) {
            return self.respond_to_kind(&format, recognised);
        }
        let mut received = ReceivedFile::read(recognised, name, NameCheck::enforce_if(self.check_name))?;
        for finding in against_others {
            received.add_finding(finding.clone());
        }
        let replier = self.config.replier(self.catalogue);
        replier.check_addressee(&mut received)?;
        let reply = match replier.reply(&received, self.reply_options) {
            // What is wrong with the file is the news, and the reason follows it.
            Err(MakeError::Unsupported(reason)) if !received.is_accepted => {
                MakeOutput::new(None, Origin::Data, vec![Finding::of_input(Position::START, reason)])
            }
            other => other?,
        };
        let mut made = MakeOutput::new(reply.document, Origin::Document, received.findings);
        made.findings.extend(reply.findings);
        Ok(made)
    }

    /// A request in an envelope is answered in one, and a bare one bare. A fault always has its envelope.
    fn respond_to_kind(
        &self,
        format: &Arc<Format>,
        recognised: Recognised<impl Read + Send>,
    ) -> Result<MakeOutput, MakeError> {
        let id = &format.header.id;
        if self.reply_options.outcome.is_some() {
            let reason = text!(
                "Итог приёмки (outcome) бывает только во втором титуле, а {id} — вид сведений.",
                "Only a second title has an outcome, and {id} is a kind."
            );
            return Err(reason.into());
        }
        let is_request = recognised.root_in(format) == format.root && self.reply_options.format.is_none();
        let response = if is_request { format.response } else { None };
        let response = response.ok_or_else(|| text!(
            "У вида сведений {id} отвечают только на запрос, и только его ответом, если такой есть в схеме.",
            "Only a request of the kind {id} is answered, and only with its response, if its schema has one."
        ))?;
        let response = &format.schema[response];
        let kind = Arc::new(Kind::new(format.clone(), &self.config.codes));
        let version = recognised.envelope.as_deref().and_then(Version::of_namespace);
        let mut request_id =
            recognised.root.as_ref().and_then(|root| root.attribute(REQUEST_ID)).map(str::to_owned);
        let mut visitor = (ContentBuilder::new(&format.schema), Places::default());
        let findings = recognised.check(None, &mut visitor)?.findings;
        let channel = Channel::Soap(Version::V11);
        let context = Context { config: self.config, received_at: chrono::Utc::now(), channel };
        let verdict = Content::new(format, visitor, findings.clone())
            .and_then(|content| content.into_request(kind.clone(), &mut request_id, &context));
        let mut made = MakeOutput::new(None, Origin::Document, findings);
        let request = match verdict {
            Ok(request) => request,
            Err(fault) => {
                let body = fault.envelope(version.unwrap_or(Version::V11), self.lang).into();
                made.document = Some(Document { name: format!("{id}_Fault.xml"), body });
                return Ok(made);
            }
        };
        let results = request.documents.iter();
        let results =
            results.map(|each| json!({"ИдДок": each.id, "КодОбр": each.outcome().code(&kind.codes)}));
        let has_request_id = keys::member(&format.schema, response.of_type, REQUEST_ID).is_some();
        let content = json!({&*response.name.local: {
            REQUEST_ID: if has_request_id { request_id } else { None },
            "РезОбраб": kind.answers().then(|| results.collect::<Vec<_>>()),
        }});
        let reply = write_merged(format, content, self.reply_options.data)?;
        made.findings.extend(reply.findings);
        made.document = match (reply.document, version) {
            (Some(Document { name, body }), Some(version)) => {
                let response = Element::parse(&body.into_bytes()?, None).map_err(|error| error.text())?;
                let body =
                    soap::envelope(version, &request.findings, self.lang, |out| out.element(&response));
                Some(Document { name, body: body.into() })
            }
            (document, _) => document,
        };
        Ok(made)
    }
}
