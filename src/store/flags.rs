//! The flags of exchanges and records. A row has its flags as one text, with blanks between them. A record may also have
//! flags that its kind defines, such as `late`.

use super::text_enum::text_enum;

text_enum! {
    Flag {
        Test = "test",
        Broadcast = "broadcast",
        Registry = "registry",
        Expired = "expired",
        Invalid = "invalid",
        UnknownKind = "unknown_kind",
        Repeated = "repeated",
        Conflict = "conflict",
        BadSignature = "bad_signature",
        Unmatched = "unmatched",
        Untrusted = "untrusted",
        ReceiptLost = "receipt_lost",
        /// A message of it was about to leave when the copy was made that the store has been restored from.
        Restored = "restored",
        /// It came from, or went to, the service's own sandbox.
        Sandbox = "sandbox",
        /// Of a record: a document that is better vouched for has come under its id.
        Displaced = "displaced",
        /// Of a register's record: its entry belonged to somebody else when it came.
        OtherPerson = "other_person",
    }
}

impl Flag {
    /// The names of the flags that an exchange can have.
    pub fn of_exchanges() -> Vec<&'static str> {
        let of_records = [Self::Displaced.name(), Self::OtherPerson.name()];
        Self::WORDS.iter().copied().filter(|name| !of_records.contains(name)).collect()
    }

    pub(super) fn is_in(self, list: &str) -> bool {
        list.split(' ').any(|each| each == self.name())
    }
}

/// Each flag of these lists once, in order.
pub fn merged<'a>(lists: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut flags: Vec<String> = Vec::new();
    for flag in lists.into_iter().flat_map(str::split_whitespace) {
        if !flags.iter().any(|known| known == flag) {
            flags.push(flag.to_owned());
        }
    }
    flags
}
