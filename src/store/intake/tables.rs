//! The intake's tables as diesel sees them. The migration says what the columns mean.

diesel::table! {
    intake_entries (directory, code) {
        directory -> Text,
        code -> Text,
        place -> BigInt,
        data -> Text,
        words -> Text,
    }
}

diesel::table! {
    intake_keys (directory, key, code) {
        directory -> Text,
        key -> Text,
        code -> Text,
    }
}

diesel::table! {
    intake_documents (id) {
        id -> BigInt,
        name -> Text,
        organisation -> Text,
        receipt -> Nullable<Text>,
        is_archived -> Bool,
        is_unfiled -> Bool,
        digest -> Binary,
        words -> Text,
        data -> Text,
        invoice -> Nullable<Text>,
        state -> Text,
    }
}

diesel::table! {
    intake_file_parts (document_id, number) {
        document_id -> BigInt,
        number -> Integer,
        bytes -> Binary,
    }
}

diesel::table! {
    intake_lines (document_id, is_code, number) {
        document_id -> BigInt,
        is_code -> Bool,
        number -> BigInt,
        in_row -> BigInt,
        state -> Text,
        data -> Text,
    }
}

diesel::table! {
    intake_arrivals (roaming_id) {
        roaming_id -> BigInt,
        state -> Text,
        problem -> Nullable<Text>,
        name -> Nullable<Text>,
        has_changed -> Bool,
    }
}
