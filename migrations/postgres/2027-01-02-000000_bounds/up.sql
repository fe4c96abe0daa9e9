-- The business document is packed, so it is bytes.
ALTER TABLE hub_message_bodies ALTER content TYPE BYTEA USING convert_to(content, 'UTF8');

-- A УПД's file, in parts that are numbered from 0. Each is packed.
ALTER TABLE intake_files RENAME TO intake_file_parts;
ALTER TABLE intake_file_parts ADD COLUMN number INTEGER NOT NULL DEFAULT 0;
ALTER TABLE intake_file_parts DROP CONSTRAINT intake_files_pkey, ADD PRIMARY KEY (document_id, number);

-- The certificates that packed envelopes share: see src/store/packing.rs.
CREATE TABLE certificates (
    key  BYTEA NOT NULL PRIMARY KEY,
    text BYTEA NOT NULL
);

-- A direct request that was refused. Its row in bodies has no request.
CREATE TABLE refusals (
    message_id    BIGINT PRIMARY KEY REFERENCES messages,
    -- The SHA-256 and the size of all that was read.
    digest        BYTEA NOT NULL,
    size          BIGINT NOT NULL,
    -- The room that the refusals before it have taken, the deleted ones too.
    taken_before  BIGINT NOT NULL,
    -- The same with this one.
    taken_after   BIGINT NOT NULL,
    -- Its start, packed. Of equal bodies only the newest has it.
    start         BYTEA NOT NULL
);
CREATE INDEX refusals_by_digest ON refusals (digest, message_id);

-- The SHA-256 of a repeat's body. A repeat that has this has no request.
ALTER TABLE repeats ADD COLUMN digest BYTEA;

-- The client_ids of messages that may have left, and that a restore has lost.
CREATE TABLE spent_client_ids (
    -- `hub` or `roaming`.
    network    TEXT NOT NULL,
    -- A system's mnemonic, or a roaming participant's id.
    sender     TEXT NOT NULL,
    client_key TEXT NOT NULL,
    -- The message's MessageID or ИдЛС.
    message_id TEXT NOT NULL,
    PRIMARY KEY (network, sender, client_key)
);
