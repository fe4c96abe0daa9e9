//! The fields of an address and of a posted form.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use percent_encoding::utf8_percent_encode;

use crate::exchange::InvalidInput;
use crate::web::error::HttpError;
use crate::web::request::pairs;
use smev_formats::documents::{Acceptance, Detail, SampleOptions};
use smev_formats::schema::simple::parse_date;
use smev_formats::text::{Text, clip, text};
use smev_protocol::soap::wsdl::UNRESERVED;
use smev_protocol::soap::{HttpBody, Part, media_type};

const MAX_FIELDS: usize = 100;

#[derive(Default)]
pub struct Form {
    /// Line ends are `\n`. An empty field is left out.
    pub fields: BTreeMap<String, String>,
    pub files: Vec<Part>,
}

impl Form {
    pub fn of_query(query: &str) -> Self {
        let mut form = Self::default();
        form.extend(pairs(query));
        form
    }

    pub fn add_body(&mut self, wire: &HttpBody) -> Result<(), HttpError> {
        if !media_type(&wire.content_type).eq_ignore_ascii_case("multipart/form-data") {
            self.extend(pairs(&String::from_utf8_lossy(&wire.body)));
            return Ok(());
        }
        let (files, fields): (Vec<_>, Vec<_>) =
            wire.split().map_err(Text::from)?.into_iter().partition(|part| part.file_name.is_some());
        self.extend(
            fields.into_iter().map(|part| (part.name, String::from_utf8_lossy(&part.content).into_owned())),
        );
        // A browser sends a file with no name for an input that was left empty.
        self.files.extend(files.into_iter().filter(|file| file.file_name.as_deref() != Some("")));
        Ok(())
    }

    /// A field's value, trimmed.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.fields.get(name).map(|value| value.trim())
    }

    pub fn has(&self, name: &str) -> bool {
        self.fields.contains_key(name)
    }

    pub fn owned(&self, name: &str) -> Option<String> {
        self.get(name).map(str::to_owned)
    }

    pub fn number<N: std::str::FromStr>(&self, name: &str) -> Result<Option<N>, InvalidInput> {
        let Some(value) = self.get(name) else { return Ok(None) };
        let shown = clip(value, 40);
        let message =
            text!("«{shown}» — не подходящее здесь число.", "\"{shown}\" is not a number that fits here.");
        value.parse().map(Some).map_err(|_| InvalidInput(message))
    }

    pub fn date(&self, name: &str) -> Result<Option<NaiveDate>, InvalidInput> {
        let Some(value) = self.get(name) else { return Ok(None) };
        let shown = clip(value, 40);
        let message = text!(
            "«{shown}» — не дата. Пишите ДД.ММ.ГГГГ или ГГГГ-ММ-ДД.",
            "\"{shown}\" is not a date. Write DD.MM.YYYY or YYYY-MM-DD."
        );
        parse_date(value).map(Some).ok_or(InvalidInput(message))
    }

    pub fn outcome(&self) -> Result<Option<Acceptance>, Text> {
        Ok(self.get("outcome").map(Acceptance::parse).transpose()?)
    }

    pub fn sample_options(&self) -> SampleOptions {
        SampleOptions { seed: fastrand::u64(..), detail: Detail::full_if(self.has("full")), records: None }
    }

    /// All other fields, as the start of a query string: each is followed by `&`.
    pub fn query_without(&self, names: &[&str]) -> String {
        let kept = self.fields.iter().filter(|(name, _)| !names.contains(&name.as_str()));
        kept.map(|(name, value)| format!("{}={}&", encoded(name), encoded(value))).collect()
    }

    /// As [`Form::query_without`], but with only these fields.
    pub fn query_of(&self, names: &[&str]) -> String {
        names.iter().filter_map(|name| Some(format!("{name}={}&", encoded(self.get(name)?)))).collect()
    }

    pub fn file(&self, name: &str) -> Option<&Part> {
        self.files.iter().find(|file| file.name == name)
    }

    fn extend(&mut self, pairs: impl Iterator<Item = (String, String)>) {
        let given = pairs.take(MAX_FIELDS).filter(|(_, value)| !value.trim().is_empty());
        self.fields.extend(given.map(|(name, value)| (name, value.replace("\r\n", "\n"))));
    }
}

pub fn encoded(text: &str) -> String {
    utf8_percent_encode(text, UNRESERVED).to_string()
}
