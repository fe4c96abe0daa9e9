//! SOAP 1.1 and 1.2, document/literal: envelopes, faults, MTOM and WSDL.

mod definitions;
mod envelope;
mod error;
mod fault;
mod mtom;
pub mod service;
mod write;
pub mod wsdl;

pub use envelope::{open, open_bare};
pub use error::ReadError;
pub use fault::{Code, Fault};
pub use mtom::{HttpBody, Part, Unpacked, XOP_NS};
pub use write::envelope;

/// The namespace of the findings that a fault's detail or a response's header lists.
pub const FINDINGS_NS: &str = "urn:smev-adapter:findings:1";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Version {
    #[value(name = "1.1")]
    V11,
    #[value(name = "1.2")]
    V12,
}

impl Version {
    pub fn of_namespace(namespace: &str) -> Option<Self> {
        [Self::V11, Self::V12].into_iter().find(|version| version.namespace() == namespace)
    }

    /// The version that a `Content-Type` header implies.
    pub fn of_content_type(content_type: &str) -> Self {
        if media_type(content_type).eq_ignore_ascii_case("application/soap+xml") {
            Self::V12
        } else {
            Self::V11
        }
    }

    pub fn namespace(self) -> &'static str {
        match self {
            Self::V11 => "http://schemas.xmlsoap.org/soap/envelope/",
            Self::V12 => "http://www.w3.org/2003/05/soap-envelope",
        }
    }

    pub fn content_type(self) -> &'static str {
        match self {
            Self::V11 => "text/xml; charset=utf-8",
            Self::V12 => "application/soap+xml; charset=utf-8",
        }
    }
}

pub fn media_type(content_type: &str) -> &str {
    content_type.split(';').next().unwrap_or_default().trim()
}

/// The `charset` parameter of a `Content-Type` header.
pub fn charset(content_type: &str) -> Option<&str> {
    parameter(content_type, "charset")
}

fn parameter<'h>(content_type: &'h str, wanted: &str) -> Option<&'h str> {
    let mut parameters = content_type.split(';').skip(1).filter_map(|parameter| parameter.split_once('='));
    parameters
        .find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted))
        .map(|(_, value)| value.trim().trim_matches('"'))
}
