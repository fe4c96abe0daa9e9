//! The flags that are not one kind's own.

pub const TEST: &str = "test";
pub const BROADCAST: &str = "broadcast";
pub const REGISTRY: &str = "registry";
pub const EXPIRED: &str = "expired";
pub const INVALID: &str = "invalid";
pub const UNKNOWN_KIND: &str = "unknown_kind";
pub const REPEATED: &str = "repeated";
pub const CONFLICT: &str = "conflict";
pub const BAD_SIGNATURE: &str = "bad_signature";
pub const UNMATCHED: &str = "unmatched";
pub const UNTRUSTED: &str = "untrusted";
pub const RECEIPT_LOST: &str = "receipt_lost";
/// It came from, or went to, the service's own sandbox. Records have it too.
pub const SANDBOX: &str = "sandbox";
/// Of a record: a document that is better vouched for has come under its id.
pub const DISPLACED: &str = "displaced";
/// Of a register's record: its entry belonged to somebody else when it came.
pub const OTHER_PERSON: &str = "other_person";

pub const OF_EXCHANGES: [&str; 13] = [
    TEST,
    BROADCAST,
    REGISTRY,
    EXPIRED,
    INVALID,
    UNKNOWN_KIND,
    REPEATED,
    CONFLICT,
    BAD_SIGNATURE,
    UNMATCHED,
    UNTRUSTED,
    RECEIPT_LOST,
    SANDBOX,
];

/// Each flag of these lists once, in order. A list has blanks between its flags.
pub fn merged<'a>(lists: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut flags: Vec<String> = Vec::new();
    for flag in lists.into_iter().flat_map(str::split_whitespace) {
        if !flags.iter().any(|known| known == flag) {
            flags.push(flag.to_owned());
        }
    }
    flags
}
