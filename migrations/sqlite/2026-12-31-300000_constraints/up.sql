-- An SMEV message's tables, under the protocol's word.
ALTER TABLE letters RENAME TO hub_messages;
ALTER TABLE letter_ids RENAME TO hub_message_ids;
ALTER TABLE letter_bodies RENAME TO hub_message_bodies;
ALTER TABLE letter_wires RENAME TO hub_message_envelopes;
ALTER TABLE letter_files RENAME TO hub_message_files;
ALTER TABLE hub_message_ids RENAME COLUMN letter_id TO hub_message_id;
ALTER TABLE hub_message_bodies RENAME COLUMN letter_id TO hub_message_id;
ALTER TABLE hub_message_envelopes RENAME COLUMN letter_id TO hub_message_id;
ALTER TABLE hub_message_files RENAME COLUMN letter_id TO hub_message_id;
ALTER TABLE events RENAME COLUMN letter_id TO hub_message_id;
ALTER TABLE inbox RENAME COLUMN letter_id TO hub_message_id;
ALTER TABLE hub_messages RENAME COLUMN sort TO message_type;
ALTER TABLE credentials RENAME COLUMN sort TO credential_type;

-- Every table of jobs has the columns that src/store/leases.rs needs.
ALTER TABLE inbox RENAME COLUMN deliveries TO attempts;
ALTER TABLE roaming_packages ADD COLUMN lease BIGINT;

-- A request id is held by one message at a time. The key is the id as src/store/id_key.rs spells it. Version 0.1 took a
-- GUID in another letter case for another id, so of such messages the first keeps the id.
DROP TABLE request_keys;
ALTER TABLE messages ADD COLUMN request_key TEXT;
UPDATE messages SET request_key = id_key(request_id) WHERE request_id IS NOT NULL;
UPDATE messages SET claim = NULL WHERE id IN (
    SELECT id FROM (
        SELECT id, row_number() OVER (PARTITION BY request_key, kind, system ORDER BY id) AS number
        FROM messages WHERE claim IS NOT NULL AND request_key IS NOT NULL
    ) AS claims WHERE number > 1
);
CREATE UNIQUE INDEX messages_by_request ON messages (request_key, kind, system, claim);

-- The same for an application's client_id. Ids of version 0.1 that would share a key keep their own spellings as keys.
ALTER TABLE hub_messages ADD COLUMN client_key TEXT;
UPDATE hub_messages SET client_key = id_key(client_id) WHERE client_id IS NOT NULL;
UPDATE hub_messages SET client_key = client_id WHERE (client_key, system) IN (
    SELECT client_key, system FROM hub_messages WHERE client_key IS NOT NULL GROUP BY 1, 2 HAVING count(*) > 1
);
DROP INDEX letters_by_client;
CREATE UNIQUE INDEX hub_messages_by_client ON hub_messages (client_key, system) WHERE client_key IS NOT NULL;

-- For the console's journal, whole and under each filter.
DROP INDEX exchanges_by_lane;
CREATE INDEX messages_in_time ON messages (received_at) WHERE channel <> 'smev';
CREATE INDEX messages_of_system_in_time ON messages (system, received_at) WHERE channel <> 'smev';
CREATE INDEX messages_of_kind_in_time ON messages (kind, received_at) WHERE channel <> 'smev';
CREATE INDEX messages_of_state_in_time ON messages (state, received_at) WHERE channel <> 'smev';
CREATE INDEX exchanges_in_time ON exchanges (created_at) WHERE channel = 'smev';
CREATE INDEX exchanges_of_system_in_time ON exchanges (system, created_at) WHERE channel = 'smev';
CREATE INDEX exchanges_of_kind_in_time ON exchanges (kind, created_at) WHERE channel = 'smev';
CREATE INDEX exchanges_of_state_in_time ON exchanges (state, created_at) WHERE channel = 'smev';

-- Messages whose ИНН have not been indexed yet are read by src/exchange/upgrade.rs.
INSERT INTO progress SELECT 'mentions', coalesce((SELECT through FROM progress WHERE name = 'survey'), 0)
WHERE EXISTS (SELECT 1 FROM messages);
DELETE FROM progress WHERE name = 'survey';

DROP TABLE message_lanes;

-- Each search key of each record.
DROP TABLE key_segments;
DROP TABLE record_keys;
CREATE TABLE record_keys (
    key       TEXT NOT NULL,
    record_id BIGINT NOT NULL,
    PRIMARY KEY (key, record_id)
) WITHOUT ROWID;
WITH RECURSIVE lines (record_id, key, rest) AS (
    SELECT id, '', keys || char(10) FROM records
    UNION ALL
    SELECT record_id, substr(rest, 1, instr(rest, char(10)) - 1), substr(rest, instr(rest, char(10)) + 1)
    FROM lines WHERE rest <> ''
)
INSERT OR IGNORE INTO record_keys SELECT key, record_id FROM lines WHERE key <> '' ORDER BY key, record_id;

-- How many messages there are of each sort, by the hour since 1970 in which they came. Messages are never deleted.
DROP TABLE tallies;
CREATE TABLE message_counts (
    system    TEXT NOT NULL,
    kind      TEXT NOT NULL,
    hour      BIGINT NOT NULL,
    direction TEXT NOT NULL,
    state     TEXT NOT NULL,
    messages  BIGINT NOT NULL,
    PRIMARY KEY (system, kind, hour, direction, state)
) WITHOUT ROWID;
CREATE INDEX message_counts_by_hour ON message_counts (hour);
INSERT INTO message_counts
SELECT system, kind, received_at / 3600000, direction, state, count(*) FROM messages GROUP BY 1, 2, 3, 4, 5;

CREATE TRIGGER count_new_message AFTER INSERT ON messages BEGIN
    INSERT INTO message_counts VALUES (new.system, new.kind, new.received_at / 3600000, new.direction, new.state, 1)
    ON CONFLICT DO UPDATE SET messages = messages + 1;
END;
CREATE TRIGGER count_changed_message AFTER UPDATE OF state ON messages BEGIN
    INSERT INTO message_counts VALUES
        (old.system, old.kind, old.received_at / 3600000, old.direction, old.state, -1),
        (new.system, new.kind, new.received_at / 3600000, new.direction, new.state, 1)
    ON CONFLICT DO UPDATE SET messages = messages + excluded.messages;
END;
