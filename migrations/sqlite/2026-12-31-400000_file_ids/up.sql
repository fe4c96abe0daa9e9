-- Among the documents that one participant has sent to another under one ИдФайл, at most one holds that id. A document
-- whose message has failed, or whose signature was rejected, holds none. Version 0.1 let copies through, so the oldest holds it.
ALTER TABLE roaming_documents ADD COLUMN holds_file_id BOOLEAN NOT NULL DEFAULT FALSE;
-- Such a value was taken from a file's name. No ИдФайл can equal it, and it may not fit into an index.
UPDATE roaming_documents SET file_id = NULL WHERE length(file_id) > 256;
UPDATE roaming_documents SET holds_file_id = TRUE WHERE id IN (
    SELECT min(document.id)
    FROM roaming_documents AS document JOIN roaming_messages AS message ON message.id = document.message_id
    WHERE document.file_id IS NOT NULL AND document.signature <> 'rejected' AND message.state <> 'failed'
    GROUP BY document.file_id, document.own, document.other, document.is_outgoing
);
CREATE UNIQUE INDEX roaming_documents_hold_file_ids ON roaming_documents (file_id, own, other, is_outgoing) WHERE holds_file_id;

-- The names that the code uses. src/roaming/routing.rs says what a return route is.
ALTER TABLE roaming_packages RENAME COLUMN heading TO headers;
ALTER TABLE roaming_steps RENAME COLUMN act TO action;
ALTER TABLE roaming_hops RENAME TO roaming_return_routes;
ALTER TABLE roaming_return_routes RENAME COLUMN trace TO subject;
