-- Times are seconds since 1970 UTC. A "hunter" is an applicant's call, and its "holder" the base call.

-- People ---------------------------------------------------------------------------------------------------------

CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    platform TEXT NOT NULL,
    remote_id TEXT NOT NULL,
    account INTEGER NOT NULL, -- the id of one of the users linked together
    name TEXT NOT NULL,
    client_language TEXT NOT NULL,
    language TEXT, -- chosen with /lang
    active_at INTEGER NOT NULL,
    UNIQUE (platform, remote_id)
);
CREATE INDEX users_by_account ON users (account);

CREATE TABLE calls (
    holder TEXT PRIMARY KEY,
    user INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    hunter TEXT NOT NULL, -- the form last used
    turn INTEGER NOT NULL -- an account's highest is its current call
) WITHOUT ROWID;
CREATE INDEX calls_by_user ON calls (user);

CREATE TABLE clubs (
    platform TEXT NOT NULL,
    chat TEXT NOT NULL,
    thread TEXT NOT NULL,
    language TEXT NOT NULL,
    awards INTEGER NOT NULL, -- what is announced there
    checkins INTEGER NOT NULL,
    PRIMARY KEY (platform, chat)
) WITHOUT ROWID;

CREATE TABLE members (
    platform TEXT NOT NULL,
    chat TEXT NOT NULL,
    user INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    PRIMARY KEY (platform, chat, user)
) WITHOUT ROWID;
CREATE INDEX members_by_user ON members (user);

-- Short-lived things: codes, questions that await a yes, and what a request has already done.
CREATE TABLE tickets (
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    user INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    facts TEXT NOT NULL,
    expires INTEGER NOT NULL,
    PRIMARY KEY (kind, key)
);

-- Logs -----------------------------------------------------------------------------------------------------------

CREATE TABLE uploads (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    user INTEGER REFERENCES users, -- none once the sender is forgotten
    state TEXT NOT NULL CHECK (state IN ('waiting', 'hidden', 'ready')), -- hidden: being written or removed
    name TEXT NOT NULL,
    sent_at INTEGER NOT NULL,
    records INTEGER NOT NULL,
    data BLOB -- the file as sent, zlib-compressed
);
CREATE INDEX uploads_by_user ON uploads (user);
CREATE INDEX uploads_hidden ON uploads (id) WHERE state = 'hidden';

-- Whose records an upload holds, which spares the two large tables an index by upload.
CREATE TABLE upload_hunters (
    upload INTEGER NOT NULL REFERENCES uploads ON DELETE CASCADE,
    award TEXT NOT NULL, -- empty for an own log
    hunter TEXT NOT NULL,
    holder TEXT NOT NULL,
    PRIMARY KEY (upload, award, hunter)
) WITHOUT ROWID;
CREATE INDEX own_uploads_by_holder ON upload_hunters (holder) WHERE award = '';

-- An upload stores only the records that were new or changed something. For `record` see records.py.
CREATE TABLE qsos (
    hunter TEXT NOT NULL,
    minute INTEGER NOT NULL,
    upload INTEGER NOT NULL,
    number INTEGER NOT NULL,
    record TEXT NOT NULL,
    PRIMARY KEY (hunter, minute, upload, number)
) WITHOUT ROWID;

-- The stations' records, turned round to the hunter's side.
CREATE TABLE station_qsos (
    award TEXT NOT NULL,
    hunter TEXT NOT NULL,
    minute INTEGER NOT NULL,
    upload INTEGER NOT NULL,
    number INTEGER NOT NULL,
    station TEXT NOT NULL,
    record TEXT NOT NULL,
    PRIMARY KEY (award, hunter, minute, upload, number)
) WITHOUT ROWID;
CREATE INDEX station_qsos_by_station ON station_qsos (award, station, minute);

CREATE TABLE station_logs (
    award TEXT NOT NULL,
    station TEXT NOT NULL,
    upload INTEGER NOT NULL REFERENCES uploads ON DELETE CASCADE,
    sender INTEGER NOT NULL, -- the sender's first upload for this station: groups one operator's files, namelessly
    first INTEGER NOT NULL,
    last INTEGER NOT NULL,
    records INTEGER NOT NULL,
    PRIMARY KEY (award, station, upload)
) WITHOUT ROWID;
CREATE INDEX station_logs_by_upload ON station_logs (upload);

-- Awards ---------------------------------------------------------------------------------------------------------

CREATE TABLE awards (
    id TEXT PRIMARY KEY,
    source TEXT, -- the file, if it was sent in chat
    retired INTEGER NOT NULL DEFAULT 0,
    final_at INTEGER,
    final_managed INTEGER, -- whether it had a manager then: final results keep their basis
    scored_as TEXT, -- a digest of all that its standings depend on, but for the QSOs
    background BLOB
);

CREATE TABLE roles (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    award TEXT NOT NULL,
    user INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    station TEXT NOT NULL, -- empty for a manager
    UNIQUE (user, award, station)
);

CREATE TABLE acts (
    id INTEGER PRIMARY KEY,
    at INTEGER NOT NULL,
    user INTEGER REFERENCES users ON DELETE SET NULL,
    award TEXT NOT NULL,
    act TEXT NOT NULL,
    subject TEXT NOT NULL,
    subject_user INTEGER REFERENCES users ON DELETE SET NULL
);

CREATE TABLE rulings (
    award TEXT NOT NULL,
    hunter TEXT NOT NULL,
    contact TEXT NOT NULL,
    record TEXT NOT NULL,
    accepted INTEGER NOT NULL,
    reason TEXT NOT NULL,
    UNIQUE (award, hunter, contact)
);

-- Results --------------------------------------------------------------------------------------------------------

-- Standings to be worked out again. Marking one anew gives it a new id, which outdates any scoring under way.
CREATE TABLE stale (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    award TEXT NOT NULL,
    hunter TEXT NOT NULL,
    UNIQUE (award, hunter)
);

-- A cache of the scoring. Points are exact, as text: 81 or 91/10. Goals are divided by spaces.
CREATE TABLE standings (
    holder TEXT NOT NULL,
    hunter TEXT NOT NULL,
    award TEXT NOT NULL,
    points TEXT NOT NULL,
    goals TEXT NOT NULL,
    qualified_at INTEGER,
    confirmed_points TEXT NOT NULL,
    confirmed_goals TEXT NOT NULL,
    confirmed_at INTEGER,
    last_qso INTEGER NOT NULL,
    PRIMARY KEY (holder, hunter, award)
) WITHOUT ROWID;

-- The rankings. Final results stay here as they were.
CREATE TABLE places (
    award TEXT NOT NULL,
    hunter TEXT NOT NULL,
    category TEXT NOT NULL,
    score REAL NOT NULL,
    points TEXT NOT NULL,
    reached_at INTEGER NOT NULL,
    qualified_at INTEGER,
    PRIMARY KEY (award, hunter)
) WITHOUT ROWID;
CREATE INDEX places_in_order ON places (award, category, score DESC, reached_at, hunter);
CREATE INDEX places_by_qualifying ON places (award, qualified_at, hunter) WHERE qualified_at IS NOT NULL;

-- How many hunters have each score, so that finding a place doesn't count everyone above it.
CREATE TABLE score_counts (
    award TEXT NOT NULL,
    category TEXT NOT NULL,
    score REAL NOT NULL,
    hunters INTEGER NOT NULL,
    PRIMARY KEY (award, category, score)
) WITHOUT ROWID;

CREATE TRIGGER place_added AFTER INSERT ON places BEGIN
    INSERT INTO score_counts VALUES (new.award, new.category, new.score, 1)
        ON CONFLICT DO UPDATE SET hunters = hunters + 1;
END;
CREATE TRIGGER place_changed AFTER UPDATE ON places BEGIN
    UPDATE score_counts SET hunters = hunters - 1 WHERE (award, category, score) = (old.award, old.category, old.score);
    INSERT INTO score_counts VALUES (new.award, new.category, new.score, 1)
        ON CONFLICT DO UPDATE SET hunters = hunters + 1;
END;
CREATE TRIGGER place_removed AFTER DELETE ON places BEGIN
    UPDATE score_counts SET hunters = hunters - 1 WHERE (award, category, score) = (old.award, old.category, old.score);
END;

CREATE TABLE told (
    hunter TEXT NOT NULL,
    award TEXT NOT NULL,
    goal TEXT NOT NULL,
    user INTEGER NOT NULL REFERENCES users ON DELETE CASCADE, -- who had claimed the call
    confirmed INTEGER NOT NULL,
    PRIMARY KEY (hunter, award, goal, user)
) WITHOUT ROWID;
CREATE INDEX told_by_user ON told (user);

CREATE TABLE serials (
    award TEXT NOT NULL,
    hunter TEXT NOT NULL,
    serial INTEGER NOT NULL,
    PRIMARY KEY (award, hunter),
    UNIQUE (award, serial)
) WITHOUT ROWID;

CREATE TABLE diplomas (
    code TEXT PRIMARY KEY,
    award TEXT NOT NULL,
    hunter TEXT NOT NULL,
    goals TEXT NOT NULL,
    basis TEXT NOT NULL,
    serial INTEGER, -- none on an unofficial result sheet
    issued_at INTEGER NOT NULL,
    UNIQUE (award, hunter, goals, basis)
) WITHOUT ROWID;

-- On the air -----------------------------------------------------------------------------------------------------

CREATE TABLE checkins (
    id INTEGER PRIMARY KEY,
    award TEXT NOT NULL,
    station TEXT NOT NULL,
    user INTEGER REFERENCES users ON DELETE SET NULL,
    khz REAL NOT NULL,
    band TEXT NOT NULL,
    mode TEXT NOT NULL,
    place TEXT NOT NULL,
    start INTEGER NOT NULL,
    renewed INTEGER NOT NULL,
    "end" INTEGER NOT NULL,
    planned INTEGER NOT NULL,
    reminded INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX checkins_by_end ON checkins ("end");

CREATE TABLE watches (
    user INTEGER PRIMARY KEY REFERENCES users ON DELETE CASCADE,
    alerts INTEGER NOT NULL,
    bands TEXT NOT NULL,
    modes TEXT NOT NULL,
    quiet_from INTEGER NOT NULL, -- minutes into the day; the same two mean no quiet hours
    quiet_to INTEGER NOT NULL,
    zone TEXT NOT NULL
);

CREATE TABLE alerted (
    subject TEXT NOT NULL,
    user INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    until INTEGER NOT NULL,
    PRIMARY KEY (subject, user)
) WITHOUT ROWID;

-- Messages -------------------------------------------------------------------------------------------------------

CREATE TABLE logins (platform TEXT NOT NULL, at INTEGER NOT NULL);

CREATE TABLE inbox (
    id INTEGER PRIMARY KEY,
    platform TEXT NOT NULL,
    key TEXT NOT NULL,
    event TEXT, -- none once answered
    received_at INTEGER NOT NULL,
    UNIQUE (platform, key)
);

CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    platform TEXT NOT NULL,
    chat TEXT NOT NULL, -- for a direct message, the user's remote id
    thread TEXT NOT NULL,
    direct INTEGER NOT NULL,
    user INTEGER REFERENCES users ON DELETE CASCADE, -- whom it is to, or about
    language TEXT NOT NULL,
    kind TEXT NOT NULL,
    facts TEXT NOT NULL,
    nonce TEXT NOT NULL,
    priority INTEGER NOT NULL,
    due INTEGER, -- none while the user can't be reached
    expires INTEGER,
    attempts INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX outbox_in_order ON outbox (platform, priority, id) WHERE due IS NOT NULL;
CREATE INDEX outbox_by_user ON outbox (user);
