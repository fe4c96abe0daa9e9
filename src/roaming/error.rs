//! The error of every check that roaming makes on what it is given.

use smev_formats::text::{Explain, Text, impl_error};

/// Why a package, a message or a step cannot be taken, signed or routed. The text is for its sender.
#[derive(Clone, Debug)]
pub struct ProtocolError(pub Text);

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
