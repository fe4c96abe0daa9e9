//! The tables as diesel sees them. The migrations say what the columns mean.

diesel::table! {
    messages (id) {
        id -> BigInt,
        direction -> Text,
        kind -> Text,
        channel -> Text,
        request_id -> Nullable<Text>,
        claim -> Nullable<Integer>,
        state -> Text,
        received_at -> BigInt,
        peer -> Text,
        digest -> Nullable<Binary>,
        errors -> Integer,
        warnings -> Integer,
        system -> Text,
        is_erased -> Bool,
        request_key -> Nullable<Text>,
    }
}

diesel::table! {
    bodies (message_id) {
        message_id -> BigInt,
        request_type -> Text,
        request -> Binary,
        is_whole -> Bool,
        status -> Integer,
        response_type -> Text,
        response -> Binary,
        findings -> Text,
        results -> Text,
    }
}

diesel::table! {
    repeats (id) {
        id -> BigInt,
        message_id -> BigInt,
        channel -> Text,
        received_at -> BigInt,
        peer -> Text,
        request_type -> Text,
        request -> Binary,
        digest -> Nullable<Binary>,
    }
}

diesel::table! {
    refusals (message_id) {
        message_id -> BigInt,
        digest -> Binary,
        size -> BigInt,
        taken_before -> BigInt,
        taken_after -> BigInt,
        start -> Binary,
    }
}

diesel::table! {
    certificates (key) {
        key -> Binary,
        text -> Binary,
    }
}

diesel::table! {
    spent_client_ids (network, sender, client_key) {
        network -> Text,
        sender -> Text,
        client_key -> Text,
        message_id -> Text,
    }
}

diesel::table! {
    records (id) {
        id -> BigInt,
        message_id -> BigInt,
        kind -> Text,
        document_id -> Nullable<Text>,
        digest -> Nullable<Binary>,
        flags -> Text,
        keys -> Text,
        data -> Nullable<Text>,
        system -> Text,
        is_erased -> Bool,
        code -> Nullable<Text>,
        subject -> Nullable<Text>,
    }
}

diesel::table! {
    record_keys (key, record_id) {
        key -> Text,
        record_id -> BigInt,
    }
}

diesel::table! {
    subjects (kind, system, subject) {
        kind -> Text,
        system -> Text,
        subject -> Text,
        record_id -> BigInt,
    }
}

diesel::joinable!(records -> messages (message_id));
diesel::allow_tables_to_appear_in_same_query!(messages, bodies, repeats, records, record_keys, subjects);

diesel::table! {
    exchanges (id) {
        id -> BigInt,
        system -> Text,
        role -> Text,
        kind -> Text,
        state -> Text,
        flags -> Text,
        problem -> Nullable<Text>,
        message_id -> Text,
        client_id -> Nullable<Text>,
        request_id -> Nullable<Text>,
        peer -> Nullable<Text>,
        journal_id -> Nullable<BigInt>,
        is_cancelled -> Bool,
        created_at -> BigInt,
        updated_at -> BigInt,
        node_id -> Text,
        channel -> Text,
    }
}

diesel::table! {
    hub_messages (id) {
        id -> BigInt,
        exchange_id -> BigInt,
        system -> Text,
        is_outgoing -> Bool,
        message_type -> Text,
        message_id -> Text,
        client_id -> Nullable<Text>,
        digest -> Nullable<Binary>,
        state -> Text,
        problem -> Nullable<Text>,
        needs_ack -> Bool,
        uses_ftp -> Bool,
        due_at -> Nullable<BigInt>,
        attempts -> Integer,
        created_at -> BigInt,
        is_erased -> Bool,
        lease -> Nullable<BigInt>,
        is_announced -> Bool,
        lacks_receipt -> Bool,
        client_key -> Nullable<Text>,
    }
}

diesel::table! {
    hub_message_ids (message_id, system, is_outgoing) {
        message_id -> Text,
        system -> Text,
        is_outgoing -> Bool,
        hub_message_id -> BigInt,
    }
}

diesel::table! {
    hub_message_bodies (hub_message_id) {
        hub_message_id -> BigInt,
        details -> Text,
        content -> Binary,
    }
}

diesel::table! {
    hub_message_envelopes (hub_message_id, part) {
        hub_message_id -> BigInt,
        part -> Text,
        content_type -> Text,
        body -> Binary,
    }
}

diesel::table! {
    events (id) {
        id -> BigInt,
        exchange_id -> BigInt,
        hub_message_id -> Nullable<BigInt>,
        what -> Text,
        detail -> Nullable<Text>,
        times -> Integer,
        first_at -> BigInt,
        last_at -> BigInt,
    }
}

diesel::table! {
    files (id) {
        id -> BigInt,
        size -> BigInt,
        digest -> Nullable<Binary>,
        created_at -> BigInt,
        uploader -> Nullable<Text>,
    }
}

diesel::table! {
    file_chunks (file_id, number) {
        file_id -> BigInt,
        number -> Integer,
        bytes -> Binary,
    }
}

diesel::table! {
    hub_message_files (hub_message_id, position) {
        hub_message_id -> BigInt,
        position -> Integer,
        file_id -> BigInt,
    }
}

diesel::table! {
    sandbox_messages (id) {
        id -> BigInt,
        message_id -> Text,
        details -> Text,
        content_type -> Text,
        body -> Binary,
        kept_since -> Nullable<BigInt>,
    }
}

diesel::table! {
    sandbox_entries (id) {
        id -> BigInt,
        message_id -> Text,
        recipient -> Text,
        queue -> Text,
        node_id -> Text,
        kind -> Text,
        records -> Nullable<Text>,
        taken_until -> Nullable<BigInt>,
        deliveries -> Integer,
        secret -> Text,
    }
}

diesel::table! {
    inbox (id) {
        id -> BigInt,
        exchange_id -> BigInt,
        hub_message_id -> BigInt,
        system -> Text,
        kind -> Text,
        is_request -> Bool,
        node_id -> Text,
        failure -> Nullable<Text>,
        created_at -> BigInt,
        due_at -> Nullable<BigInt>,
        lease -> Nullable<BigInt>,
        attempts -> Integer,
        problem -> Nullable<Text>,
    }
}

diesel::table! {
    credentials (name) {
        name -> Text,
        credential_type -> Text,
        hash -> Text,
        roles -> Text,
        systems -> Text,
        kinds -> Text,
        created_at -> BigInt,
        expires_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    audit (id) {
        id -> BigInt,
        at -> BigInt,
        who -> Text,
        peer -> Text,
        action -> Text,
        subject -> Text,
        correlation -> Text,
    }
}

diesel::table! {
    clocks (name) {
        name -> Text,
        at -> BigInt,
    }
}

diesel::allow_tables_to_appear_in_same_query!(messages, exchanges);
diesel::joinable!(hub_messages -> exchanges (exchange_id));
diesel::allow_tables_to_appear_in_same_query!(
    exchanges,
    hub_messages,
    hub_message_ids,
    hub_message_bodies,
    hub_message_envelopes,
    files,
    hub_message_files,
    inbox
);
diesel::allow_tables_to_appear_in_same_query!(sandbox_messages, sandbox_entries);

diesel::table! {
    message_counts (system, kind, hour, direction, state) {
        system -> Text,
        kind -> Text,
        hour -> BigInt,
        direction -> Text,
        state -> Text,
        messages -> BigInt,
    }
}

diesel::table! {
    mentions (inn, message_id) {
        inn -> Text,
        message_id -> BigInt,
    }
}

diesel::table! {
    progress (name) {
        name -> Text,
        through -> BigInt,
    }
}

diesel::table! {
    sessions (hash) {
        hash -> Text,
        name -> Text,
        credential_hash -> Text,
        expires_at -> BigInt,
    }
}
