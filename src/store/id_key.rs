//! The form in which a unique index holds an id that somebody else has chosen.

use openssl::sha::sha256;
use smev_formats::guid;

/// PostgreSQL cannot index a long value.
const MAX_BYTES: usize = 200;

/// The id with its GUIDs in small letters, or the SHA-256 of that if it is long. Keys are stored, and
/// `migrations/postgres` has this function in SQL, so it must not change.
pub fn id_key(id: &str) -> String {
    let key = guid::lowercase(id);
    if key.len() <= MAX_BYTES {
        return key.into_owned();
    }
    crate::hex::encode(&sha256(key.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_share_a_key_only_if_they_differ_in_the_case_of_a_guid() {
        let guid = "7d3c0b9e-52a1-4c0f-9b7e-00000000000f";
        for start in ["", "VO_AB_", &"Ж".repeat(3000)] {
            let key = id_key(&format!("{start}{guid}"));
            assert!(key.len() <= MAX_BYTES);
            assert_eq!(key, id_key(&format!("{start}{}", guid.to_uppercase())));
            assert_ne!(key, id_key(&format!("{start}{guid}1")));
        }
        assert_ne!(id_key("Case-A"), id_key("case-a"));
    }
}
