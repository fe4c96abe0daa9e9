-- The direct messages by lane, but for those after the last full batch of 256: see src/store/lanes.rs.
CREATE TABLE message_lanes (
    state       TEXT NOT NULL,
    kind        TEXT NOT NULL,
    system      TEXT NOT NULL,
    received_at BIGINT NOT NULL,
    id          BIGINT NOT NULL,
    PRIMARY KEY (state, kind, system, received_at, id)
) WITHOUT ROWID;

INSERT INTO message_lanes
SELECT state, kind, system, received_at, id FROM messages INDEXED BY messages_by_lane
WHERE channel <> 'smev' AND id <= (SELECT max(id) FROM messages) / 256 * 256
ORDER BY state, kind, system, received_at, id;

DROP INDEX messages_by_lane;
