-- What an invoice and its corrections have in common, or '' if it has no number or no date.
-- NULL marks a document of version 0.1, which src/intake/upgrade.rs has yet to go through.
ALTER TABLE intake_documents ADD COLUMN invoice TEXT;
CREATE INDEX intake_documents_by_invoice ON intake_documents (invoice);

-- Whether it is still in force: live, unsigned, superseded, refused or annulled.
ALTER TABLE intake_documents ADD COLUMN state TEXT NOT NULL DEFAULT 'live';

-- The ИдФайл of a УПД, in lower case.
ALTER TABLE intake_arrivals ADD COLUMN name TEXT;
CREATE INDEX intake_arrivals_by_name ON intake_arrivals (name);

-- The intake has yet to take in its latest roaming state.
ALTER TABLE intake_arrivals ADD COLUMN has_changed BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX intake_arrivals_changed ON intake_arrivals (has_changed, roaming_id);
UPDATE intake_arrivals SET has_changed = TRUE WHERE state <> 'other';
