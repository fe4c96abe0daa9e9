-- migrations/sqlite says what the columns mean.
ALTER TABLE roaming_signatures
    ADD COLUMN state TEXT NOT NULL DEFAULT 'unchecked',
    ADD COLUMN signer_inn TEXT,
    ADD COLUMN decided_by TEXT,
    ADD COLUMN decided_at BIGINT;

ALTER TABLE roaming_documents
    ADD COLUMN signature TEXT NOT NULL DEFAULT 'unchecked',
    ADD COLUMN awaits_decision BOOLEAN NOT NULL DEFAULT FALSE,
    ADD COLUMN file_id TEXT;
CREATE INDEX roaming_documents_by_file ON roaming_documents (file_id) WHERE file_id IS NOT NULL;
UPDATE roaming_documents SET signature = 'missing' WHERE NOT EXISTS (
    SELECT 1 FROM roaming_signatures JOIN roaming_messages ON roaming_messages.id = roaming_signatures.message_id
    WHERE document_id = roaming_documents.id AND roaming_messages.is_outgoing = roaming_documents.is_outgoing
);
UPDATE roaming_documents SET file_id = substring(lower((entry::json ->> 'file_name') COLLATE "C") FROM '^(.*)[.]xml$');

CREATE INDEX roaming_packages_stalled ON roaming_packages (is_outgoing, neighbour, stalls, due_at) WHERE due_at IS NOT NULL;
