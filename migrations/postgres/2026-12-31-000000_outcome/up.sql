-- An accepted direct request has an exchange too, which hands it to the application. This is its message's channel.
ALTER TABLE exchanges ADD COLUMN channel TEXT NOT NULL DEFAULT 'smev';
DROP INDEX exchanges_by_lane;
CREATE INDEX exchanges_by_lane ON exchanges (state, kind, system, created_at, id) WHERE channel = 'smev';

-- An attempt to send it may have reached the hub, and we have no receipt for it.
ALTER TABLE letters ADD COLUMN lacks_receipt BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE letters SET lacks_receipt = TRUE
WHERE is_outgoing AND attempts > 0 AND NOT is_erased AND state IN ('queued', 'cancelled', 'sent')
    AND NOT EXISTS (SELECT 1 FROM letter_wires WHERE letter_id = letters.id AND part = 'receipt');
UPDATE exchanges SET flags = flags || 'receipt_lost ' WHERE id IN (SELECT exchange_id FROM letters WHERE lacks_receipt);

UPDATE exchanges SET flags = flags || 'sandbox ' WHERE message_id IN (SELECT message_id FROM sandbox_messages);

-- The КодОбр that the sender was given for it. NULL until one has left.
ALTER TABLE records ADD COLUMN code TEXT;
CREATE INDEX records_by_message ON records (message_id, flags, code);

-- The register entry that it is about. An entry's current record follows from all of its records.
ALTER TABLE records ADD COLUMN subject TEXT;
CREATE INDEX records_by_subject ON records (subject, kind) WHERE subject IS NOT NULL;
ALTER TABLE subjects DROP COLUMN rank;

-- A request from the hub is counted by what became of it, so those that are stored are counted anew.
UPDATE messages SET state = 'receiving' WHERE channel = 'smev' AND direction = 'in';
DELETE FROM tallies;
INSERT INTO tallies
SELECT received_at / 3600000, system, kind,
    CASE WHEN direction = 'out' THEN 'sent' WHEN state IN ('refused', 'conflict') THEN 'refused' ELSE 'accepted' END,
    count(*)
FROM messages
WHERE (channel <> 'smev' OR direction = 'out') AND id <= (SELECT through FROM progress WHERE name = 'survey')
GROUP BY 1, 2, 3, 4;

-- The rest needs the documents read, which src/exchange/upgrade.rs does for the messages after this one.
INSERT INTO progress SELECT 'upgrade', 0 WHERE EXISTS (SELECT 1 FROM messages);
