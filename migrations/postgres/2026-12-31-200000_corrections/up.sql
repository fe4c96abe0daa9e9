-- migrations/sqlite says what the columns mean.
ALTER TABLE intake_documents ADD COLUMN invoice TEXT;
CREATE INDEX intake_documents_by_invoice ON intake_documents (invoice);
ALTER TABLE intake_documents ADD COLUMN state TEXT NOT NULL DEFAULT 'live';

ALTER TABLE intake_arrivals ADD COLUMN name TEXT;
CREATE INDEX intake_arrivals_by_name ON intake_arrivals (name);
ALTER TABLE intake_arrivals ADD COLUMN has_changed BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX intake_arrivals_changed ON intake_arrivals (has_changed, roaming_id);
UPDATE intake_arrivals SET has_changed = TRUE WHERE state <> 'other';
