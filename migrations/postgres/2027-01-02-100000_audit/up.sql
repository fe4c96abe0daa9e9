-- Finds the oldest entries of unknown callers, which have a fixed amount of room.
CREATE INDEX audit_who ON audit (who, id);
