-- Times are milliseconds since 1970, UTC. Requests and blocks are pricinggrid.v1 messages in binary.
-- `digest` is a hash of all that was submitted, by which a repeated request id is judged.
-- `trace` is the W3C traceparent of the call that made it, and `engines` the versions that stored its results, each followed by a space.
CREATE TABLE jobs (
    id            TEXT PRIMARY KEY,
    tenant        TEXT NOT NULL,
    request_id    TEXT,
    request       $bytes$ NOT NULL,
    digest        TEXT NOT NULL,
    warnings      TEXT NOT NULL,
    total         BIGINT NOT NULL,
    create_time   BIGINT NOT NULL,
    state         BIGINT NOT NULL,
    done          BIGINT NOT NULL DEFAULT 0,
    start_time    BIGINT,
    end_time      BIGINT,
    error         TEXT NOT NULL DEFAULT '',
    chunk_warning TEXT,
    trace         TEXT,
    engines       TEXT NOT NULL DEFAULT ''
);
CREATE UNIQUE INDEX jobs_by_request_id ON jobs (tenant, request_id);
CREATE INDEX jobs_by_tenant ON jobs (tenant, id);
CREATE INDEX jobs_by_state ON jobs (state, id);

-- The work still to do, and so the outbox: a row goes when its result is stored or its job ends.
CREATE TABLE chunks (
    job_id       TEXT NOT NULL REFERENCES jobs (id),
    first_row    BIGINT NOT NULL,
    row_count    BIGINT NOT NULL,
    leased_until BIGINT NOT NULL DEFAULT 0,
    is_running   BIGINT NOT NULL DEFAULT 0,
    attempts     BIGINT NOT NULL DEFAULT 0,
    failures     BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (job_id, first_row)
);
CREATE INDEX chunks_running ON chunks (job_id) WHERE is_running = 1;

CREATE TABLE results (
    job_id    TEXT NOT NULL REFERENCES jobs (id),
    first_row BIGINT NOT NULL,
    row_count BIGINT NOT NULL,
    block     $bytes$ NOT NULL,
    PRIMARY KEY (job_id, first_row)
);
$tuning$

-- A book's rows, by chunk. They are stored as they arrive, before their job is, and are kept as a part of its request.
CREATE TABLE inputs (
    job_id      TEXT NOT NULL,
    first_row   BIGINT NOT NULL,
    row_count   BIGINT NOT NULL,
    create_time BIGINT NOT NULL,
    input       $bytes$ NOT NULL,
    PRIMARY KEY (job_id, first_row)
);

-- The answers owed to those who submitted by queue. The two addresses are UTF-8, since AMQP allows a NUL in them and TEXT does not.
CREATE TABLE replies (
    id             TEXT PRIMARY KEY,
    job_id         TEXT NOT NULL,
    reply_to       $bytes$ NOT NULL,
    correlation_id $bytes$ NOT NULL,
    leased_until   BIGINT NOT NULL DEFAULT 0
);
