-- Times are milliseconds since 1970, UTC. Requests and blocks are pricinggrid.v1 messages in binary.
CREATE TABLE jobs (
    id            TEXT PRIMARY KEY,
    request_id    TEXT,
    request       $bytes$ NOT NULL,
    warnings      TEXT NOT NULL,
    total         BIGINT NOT NULL,
    create_time   BIGINT NOT NULL,
    state         BIGINT NOT NULL,
    done          BIGINT NOT NULL DEFAULT 0,
    start_time    BIGINT,
    end_time      BIGINT,
    error         TEXT NOT NULL DEFAULT '',
    chunk_warning TEXT
);
CREATE UNIQUE INDEX jobs_by_request_id ON jobs (request_id);
CREATE INDEX jobs_by_state ON jobs (state, id);

-- The work still to do, and so the outbox: a row goes when its result is stored or its job ends.
CREATE TABLE chunks (
    job_id       TEXT NOT NULL REFERENCES jobs (id),
    first_row    BIGINT NOT NULL,
    row_count    BIGINT NOT NULL,
    leased_until BIGINT NOT NULL DEFAULT 0,
    failures     BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (job_id, first_row)
);

CREATE TABLE results (
    job_id    TEXT NOT NULL REFERENCES jobs (id),
    first_row BIGINT NOT NULL,
    row_count BIGINT NOT NULL,
    block     $bytes$ NOT NULL,
    PRIMARY KEY (job_id, first_row)
);
