-- Stored tables and curves. `item` is the whole Table or Curve message, and `summary` the same without its figures.
CREATE TABLE catalog (
    tenant      TEXT NOT NULL,
    kind        TEXT NOT NULL,
    id          TEXT NOT NULL,
    create_time BIGINT NOT NULL,
    summary     $bytes$ NOT NULL,
    item        $bytes$ NOT NULL,
    PRIMARY KEY (tenant, kind, id)
);

-- `hash` is the SHA-256 of the whole key, in hexadecimal.
CREATE TABLE api_keys (
    id          TEXT PRIMARY KEY,
    tenant      TEXT NOT NULL,
    hash        TEXT NOT NULL,
    create_time BIGINT NOT NULL,
    revoke_time BIGINT
);
