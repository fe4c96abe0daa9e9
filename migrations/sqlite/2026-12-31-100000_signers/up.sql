-- Those that are stored were never compared with their participant.
ALTER TABLE roaming_signatures ADD COLUMN state TEXT NOT NULL DEFAULT 'unchecked';
-- The ИНН in its certificate.
ALTER TABLE roaming_signatures ADD COLUMN signer_inn TEXT;
-- The credential that accepted or rejected a private person's signature, and when.
ALTER TABLE roaming_signatures ADD COLUMN decided_by TEXT;
ALTER TABLE roaming_signatures ADD COLUMN decided_at BIGINT;

-- Derived: the state of the best of its sender's signatures on it.
ALTER TABLE roaming_documents ADD COLUMN signature TEXT NOT NULL DEFAULT 'unchecked';
UPDATE roaming_documents SET signature = 'missing' WHERE NOT EXISTS (
    SELECT 1 FROM roaming_signatures JOIN roaming_messages ON roaming_messages.id = roaming_signatures.message_id
    WHERE document_id = roaming_documents.id AND roaming_messages.is_outgoing = roaming_documents.is_outgoing
);
-- Derived: a signature on it, or on one of its steps, waits for a decision.
ALTER TABLE roaming_documents ADD COLUMN awaits_decision BOOLEAN NOT NULL DEFAULT FALSE;

-- ИдФайл, with its Latin letters in lower case. Those that are stored take it from the file's name, which repeats it.
ALTER TABLE roaming_documents ADD COLUMN file_id TEXT;
UPDATE roaming_documents SET file_id = lower(json_extract(entry, '$.file_name'));
UPDATE roaming_documents SET file_id = CASE WHEN file_id LIKE '%.xml' THEN substr(file_id, 1, length(file_id) - 4) END;
CREATE INDEX roaming_documents_by_file ON roaming_documents (file_id) WHERE file_id IS NOT NULL;

CREATE INDEX roaming_packages_stalled ON roaming_packages (is_outgoing, neighbour, stalls, due_at) WHERE due_at IS NOT NULL;
