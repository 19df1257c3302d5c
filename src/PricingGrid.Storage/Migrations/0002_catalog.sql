-- Stored tables and curves. `item` is the whole Table or Curve message, and `summary` the same without its figures.
CREATE TABLE catalog (
    kind        TEXT NOT NULL,
    id          TEXT NOT NULL,
    create_time BIGINT NOT NULL,
    summary     $bytes$ NOT NULL,
    item        $bytes$ NOT NULL,
    PRIMARY KEY (kind, id)
);
