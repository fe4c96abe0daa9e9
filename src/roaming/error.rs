//! The error of every check that roaming makes on what it is given.

use smev_formats::text::{Explain, Text, impl_error};

/// A package, a message or a step breaks a rule of the specification, or a limit of ours. The text is for its sender.
#[derive(Clone, Debug)]
pub struct ProtocolError(pub Text);

impl ProtocolError {
    pub fn new(reason: impl Explain) -> Self {
        Self(reason.text())
    }
}

impl Explain for ProtocolError {
    fn text(&self) -> Text {
        self.0.clone()
    }
}

impl_error!(ProtocolError);

impl From<Text> for ProtocolError {
    fn from(reason: Text) -> Self {
        Self(reason)
    }
}
