-- Times are microseconds since 1970 on the server's clock. `version` counts a row's changes: an
-- update names the version that it read, so of two at once only one applies.

CREATE TABLE runs (
    id          TEXT PRIMARY KEY,
    document    TEXT NOT NULL,
    revision    BIGINT NOT NULL,
    generation  BIGINT NOT NULL,
    held        TEXT, -- The document while the run waits, which keeps it from being deleted.
    status      TEXT NOT NULL CHECK (status IN ('waiting', 'completed', 'failed', 'cancelled')),
    goal        TEXT,
    seed        BIGINT NOT NULL,
    version     BIGINT NOT NULL,
    created_at  BIGINT NOT NULL,
    finished_at BIGINT,
    view        TEXT NOT NULL, -- The JSON that describes it.
    state       TEXT,          -- While it waits: what it resumes from.
    FOREIGN KEY (held, revision, generation) REFERENCES revisions (document, revision, generation)
);
CREATE INDEX runs_by_document ON runs (document, id);
CREATE INDEX runs_by_held ON runs (held, revision) WHERE held IS NOT NULL;
CREATE INDEX runs_by_finish ON runs (finished_at) WHERE finished_at IS NOT NULL;

CREATE TABLE agents (
    id         TEXT PRIMARY KEY,
    document   TEXT NOT NULL,
    revision   BIGINT NOT NULL,
    generation BIGINT NOT NULL,
    is_pinned  BIGINT NOT NULL,
    seed       BIGINT NOT NULL,
    version    BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    last_seq   BIGINT NOT NULL,
    state      TEXT NOT NULL,
    FOREIGN KEY (document, revision, generation)
        REFERENCES revisions (document, revision, generation)
);
CREATE INDEX agents_by_document ON agents (document, id);

-- A stretch of a trace, one JSON entry a line. `owner` is "runs/ID" or "agents/ID". An agent's
-- stretches have `written_at` and expire by it; a run's go with the run.
CREATE TABLE traces (
    owner      TEXT NOT NULL,
    last_seq   BIGINT NOT NULL,
    first_seq  BIGINT NOT NULL,
    written_at BIGINT,
    entries    TEXT NOT NULL,
    PRIMARY KEY (owner, last_seq)
);
CREATE INDEX traces_by_age ON traces (written_at) WHERE written_at IS NOT NULL;

-- Events on their way to an agent, which need not exist yet. Ids sort in the order of sending.
CREATE TABLE letters (
    recipient TEXT NOT NULL,
    id        TEXT NOT NULL,
    sent_at   BIGINT NOT NULL,
    event     TEXT NOT NULL,
    PRIMARY KEY (recipient, id)
);

-- The answers to requests that had an Idempotency-Key. One that is not final was stored before a
-- call to a service.
CREATE TABLE receipts (
    key         TEXT PRIMARY KEY,
    fingerprint TEXT NOT NULL,
    is_final    BIGINT NOT NULL,
    created_at  BIGINT NOT NULL,
    body        TEXT NOT NULL
);
CREATE INDEX receipts_by_age ON receipts (created_at);
