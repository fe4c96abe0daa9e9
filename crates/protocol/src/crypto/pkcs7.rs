//! The parts of a SignedData that signatures and `.p7b` certificate bundles have in common.

use super::Certificate;
use super::der::{FIRST_CONTEXT, Value};

pub const SIGNED_DATA: &str = "1.2.840.113549.1.7.2";

/// The SignedData inside a ContentInfo.
pub fn signed_data(der: &[u8]) -> Option<Value<'_>> {
    let content_info = Value::read(der)?;
    if content_info.child(0)?.oid()? == SIGNED_DATA { content_info.child(1)?.child(0) } else { None }
}

pub fn certificates(signed_data: Value<'_>) -> impl Iterator<Item = Certificate> {
    let set = signed_data.child(3).and_then(|part| part.tagged(FIRST_CONTEXT));
    set.into_iter().flat_map(Value::children).filter_map(|each| Certificate::from_der(each.whole))
}
