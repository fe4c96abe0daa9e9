//! The roaming tables as diesel sees them.

diesel::table! {
    roaming_contents (id) {
        id -> BigInt,
        bytes -> Binary,
    }
}

diesel::table! {
    roaming_packages (id) {
        id -> BigInt,
        is_outgoing -> Bool,
        name -> Text,
        neighbour -> Text,
        headers -> Text,
        is_receipts -> Bool,
        names -> Text,
        digest -> Binary,
        state -> Text,
        problem -> Nullable<Text>,
        status -> Nullable<Integer>,
        attempts -> Integer,
        stalls -> Integer,
        due_at -> Nullable<BigInt>,
        origin_id -> Nullable<BigInt>,
        content_id -> Nullable<BigInt>,
        receipt -> Nullable<Binary>,
        created_at -> BigInt,
        lease -> Nullable<BigInt>,
    }
}

diesel::table! {
    roaming_messages (id) {
        id -> BigInt,
        is_outgoing -> Bool,
        name -> Text,
        operator -> Text,
        system -> Text,
        own -> Text,
        other -> Text,
        is_invitation -> Bool,
        state -> Text,
        problem -> Nullable<Text>,
        description -> Nullable<Text>,
        digest -> Binary,
        client_id -> Nullable<Text>,
        package_id -> Nullable<BigInt>,
        attempts -> Integer,
        due_at -> Nullable<BigInt>,
        created_at -> BigInt,
    }
}

diesel::table! {
    roaming_links (id) {
        id -> BigInt,
        system -> Text,
        own -> Text,
        other -> Text,
        state -> Text,
        party -> Text,
        comment -> Nullable<Text>,
        updated_at -> BigInt,
    }
}

diesel::table! {
    roaming_documents (id) {
        id -> BigInt,
        message_id -> BigInt,
        is_outgoing -> Bool,
        name -> Text,
        system -> Text,
        own -> Text,
        other -> Text,
        entry -> Text,
        parent_id -> Nullable<BigInt>,
        is_step -> Bool,
        state -> Text,
        content_id -> BigInt,
        size -> BigInt,
        created_at -> BigInt,
        updated_at -> BigInt,
        signature -> Text,
        awaits_decision -> Bool,
        file_id -> Nullable<Text>,
        holds_file_id -> Bool,
    }
}

diesel::table! {
    roaming_signatures (id) {
        id -> BigInt,
        document_id -> BigInt,
        message_id -> BigInt,
        name -> Text,
        participant -> Text,
        signer -> Text,
        bytes -> Binary,
        state -> Text,
        signer_inn -> Nullable<Text>,
        decided_by -> Nullable<Text>,
        decided_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    roaming_steps (id) {
        id -> BigInt,
        document_id -> BigInt,
        message_id -> BigInt,
        action -> Text,
        made_id -> Nullable<BigInt>,
        proposal_id -> Nullable<BigInt>,
    }
}

diesel::table! {
    roaming_return_routes (subject) {
        subject -> Text,
        neighbour -> Text,
    }
}

diesel::allow_tables_to_appear_in_same_query!(roaming_documents, roaming_messages, roaming_steps);
