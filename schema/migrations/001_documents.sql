-- Every change to the stored files takes the next generation, so changes have one order.
CREATE TABLE catalog (generation BIGINT NOT NULL);
INSERT INTO catalog (generation) VALUES (0);

-- Files' contents, byte for byte, by their hash.
CREATE TABLE blobs (
    hash  TEXT PRIMARY KEY,
    bytes BLOB NOT NULL
);

-- What an import finds at each path today. `document` is null for a schema or a script.
CREATE TABLE files (
    path     TEXT PRIMARY KEY,
    hash     TEXT NOT NULL REFERENCES blobs,
    document TEXT
);
CREATE INDEX files_by_hash ON files (hash);
CREATE INDEX files_by_document ON files (document);

CREATE TABLE documents (
    id       TEXT PRIMARY KEY,
    revision BIGINT NOT NULL
);

-- A revision never changes. `summary` is the JSON that describes it. A document that is deleted and
-- stored again starts over at revision 1, so only `generation` tells the two apart.
CREATE TABLE revisions (
    document   TEXT NOT NULL REFERENCES documents ON DELETE CASCADE,
    revision   BIGINT NOT NULL,
    generation BIGINT NOT NULL,
    path       TEXT NOT NULL,
    hash       TEXT NOT NULL REFERENCES blobs,
    summary    TEXT NOT NULL,
    PRIMARY KEY (document, revision),
    UNIQUE (document, revision, generation)
);
CREATE INDEX revisions_by_hash ON revisions (hash);

-- The other files that a revision was loaded with. `hash` is null for one that was missing.
CREATE TABLE revision_files (
    document TEXT NOT NULL,
    revision BIGINT NOT NULL,
    path     TEXT NOT NULL,
    hash     TEXT REFERENCES blobs,
    PRIMARY KEY (document, revision, path),
    FOREIGN KEY (document, revision) REFERENCES revisions ON DELETE CASCADE
);
CREATE INDEX revision_files_by_path ON revision_files (path);
CREATE INDEX revision_files_by_hash ON revision_files (hash);

-- A priority, a cost or a value is written as in a document: 5, tavern, ${price * 2}.
CREATE TABLE goals (
    document    TEXT NOT NULL,
    revision    BIGINT NOT NULL,
    place       BIGINT NOT NULL,
    name        TEXT NOT NULL,
    priority    TEXT NOT NULL,
    description TEXT,
    guard       TEXT, -- when
    PRIMARY KEY (document, revision, place),
    UNIQUE (document, revision, name),
    FOREIGN KEY (document, revision) REFERENCES revisions ON DELETE CASCADE
);

CREATE TABLE actions (
    document    TEXT NOT NULL,
    revision    BIGINT NOT NULL,
    place       BIGINT NOT NULL,
    name        TEXT NOT NULL,
    cost        TEXT NOT NULL,
    description TEXT,
    guard       TEXT, -- when
    parameters  TEXT, -- for, as JSON
    PRIMARY KEY (document, revision, place),
    UNIQUE (document, revision, name),
    FOREIGN KEY (document, revision) REFERENCES revisions ON DELETE CASCADE
);

-- `owner` is the place of a goal or of an action, as `kind` says.
CREATE TABLE conditions (
    document TEXT NOT NULL,
    revision BIGINT NOT NULL,
    kind     TEXT NOT NULL CHECK (kind IN ('goal', 'action')),
    owner    BIGINT NOT NULL,
    place    BIGINT NOT NULL,
    key      TEXT NOT NULL,
    operator TEXT NOT NULL CHECK (operator IN ('==', '!=', '<', '<=', '>', '>=')),
    value    TEXT NOT NULL,
    PRIMARY KEY (document, revision, kind, owner, place),
    FOREIGN KEY (document, revision) REFERENCES revisions ON DELETE CASCADE
);

CREATE TABLE effects (
    document TEXT NOT NULL,
    revision BIGINT NOT NULL,
    owner    BIGINT NOT NULL,
    place    BIGINT NOT NULL,
    key      TEXT NOT NULL,
    operator TEXT NOT NULL CHECK (operator IN ('=', '+', '-')),
    value    TEXT NOT NULL,
    PRIMARY KEY (document, revision, owner, place),
    FOREIGN KEY (document, revision) REFERENCES revisions ON DELETE CASCADE
);

-- The paths that the expressions of a goal or an action read.
CREATE TABLE expression_reads (
    document TEXT NOT NULL,
    revision BIGINT NOT NULL,
    kind     TEXT NOT NULL CHECK (kind IN ('goal', 'action')),
    owner    BIGINT NOT NULL,
    key      TEXT NOT NULL,
    PRIMARY KEY (document, revision, kind, owner, key),
    FOREIGN KEY (document, revision) REFERENCES revisions ON DELETE CASCADE
);
