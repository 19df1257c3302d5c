-- Saved bases. `basis` is a Basis message that names no other, and `id` is its hash, so a row is never changed.
CREATE TABLE bases (
    tenant      TEXT NOT NULL,
    id          TEXT NOT NULL,
    create_time BIGINT NOT NULL,
    basis       $bytes$ NOT NULL,
    PRIMARY KEY (tenant, id)
);

-- The basis that each name means today.
CREATE TABLE basis_names (
    tenant    TEXT NOT NULL,
    name      TEXT NOT NULL,
    basis_id  TEXT NOT NULL,
    save_time BIGINT NOT NULL,
    PRIMARY KEY (tenant, name),
    FOREIGN KEY (tenant, basis_id) REFERENCES bases (tenant, id)
);

-- On PostgreSQL, a foreign key would make every chunk that is stored lock its job's row. A result cannot outlive its job without one,
-- since it takes the place of a chunk, which has such a key. This comes first so that tables are locked in the order that workers use.
$dropForeignKeyOfResults$

ALTER TABLE jobs ADD COLUMN name TEXT NOT NULL DEFAULT '';

$compressInputsQuickly$
