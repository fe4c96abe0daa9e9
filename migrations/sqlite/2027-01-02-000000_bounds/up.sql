-- The business document is packed, so it is bytes.
ALTER TABLE hub_message_bodies RENAME TO old_bodies;
CREATE TABLE hub_message_bodies (
    hub_message_id INTEGER PRIMARY KEY REFERENCES hub_messages,
    details        TEXT NOT NULL,
    content        BLOB NOT NULL
);
INSERT INTO hub_message_bodies SELECT hub_message_id, details, CAST(content AS BLOB) FROM old_bodies;
DROP TABLE old_bodies;

-- A УПД's file, in parts that are numbered from 0. Each is packed.
CREATE TABLE intake_file_parts (
    document_id BIGINT NOT NULL REFERENCES intake_documents,
    number      INTEGER NOT NULL,
    bytes       BLOB NOT NULL,
    PRIMARY KEY (document_id, number)
);
INSERT INTO intake_file_parts SELECT document_id, 0, bytes FROM intake_files;
DROP TABLE intake_files;

-- The statements that would undo the long write that is under way: see src/store/long_write.rs.
CREATE TABLE undo_log (
    id        INTEGER PRIMARY KEY,
    -- NULL, in the last row, says that the write is to be kept.
    statement TEXT
);

-- The certificates that packed envelopes share: see src/store/packing.rs.
CREATE TABLE certificates (
    key  BLOB NOT NULL PRIMARY KEY,
    text BLOB NOT NULL
);

-- A direct request that was refused. Its row in bodies has no request.
CREATE TABLE refusals (
    message_id    INTEGER PRIMARY KEY REFERENCES messages,
    -- The SHA-256 and the size of all that was read.
    digest        BLOB NOT NULL,
    size          BIGINT NOT NULL,
    -- The room that the refusals before it have taken, the deleted ones too.
    taken_before  BIGINT NOT NULL,
    -- The same with this one.
    taken_after   BIGINT NOT NULL,
    -- Its start, packed. Of equal bodies only the newest has it.
    start         BLOB NOT NULL
);
CREATE INDEX refusals_by_digest ON refusals (digest, message_id);

-- The SHA-256 of a repeat's body. A repeat that has this has no request.
ALTER TABLE repeats ADD COLUMN digest BLOB;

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
