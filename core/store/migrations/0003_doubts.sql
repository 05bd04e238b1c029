-- Logs -----------------------------------------------------------------------------------------------------------

-- Two versions that may be one QSO or two; see doubts.py. Each comes with a place that it has had.
CREATE TABLE doubts (
    id INTEGER PRIMARY KEY, -- the newer version's
    award TEXT NOT NULL,
    call TEXT NOT NULL,
    new_hunter TEXT NOT NULL,
    new_minute INTEGER NOT NULL,
    old INTEGER NOT NULL, -- the older QSO's id
    old_hunter TEXT NOT NULL,
    old_minute INTEGER NOT NULL,
    state TEXT NOT NULL
);
CREATE INDEX doubts_by_logbook ON doubts (award, call);
CREATE INDEX doubts_by_old_hunter ON doubts (old_hunter);
CREATE INDEX doubts_by_new_hunter ON doubts (new_hunter);

-- A doubt ends when its newer QSO goes, and that may be another hunter's.
CREATE TRIGGER doubted_hunter_stale AFTER INSERT ON stale BEGIN
    INSERT OR REPLACE INTO stale (award, hunter)
    SELECT DISTINCT new.award, old_hunter FROM doubts
    WHERE new_hunter = new.hunter AND old_hunter != new.hunter AND award IN ('', new.award) AND state = 'open';
END;

-- The logbooks whose earlier files are yet to be held against the rule of evidence; see guesses.py.
CREATE TABLE unreviewed (award TEXT NOT NULL, call TEXT NOT NULL, PRIMARY KEY (award, call)) WITHOUT ROWID;
INSERT INTO unreviewed SELECT award, call FROM sources GROUP BY award, call HAVING count(*) > 1;

-- The QSOs of a log that was taken out, so that it can be brought back; see set_aside.py.
CREATE TABLE set_aside (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    award TEXT NOT NULL,
    call TEXT NOT NULL,
    sender INTEGER REFERENCES users ON DELETE SET NULL,
    by_manager INTEGER NOT NULL, -- its sender then can't bring it back
    qsos INTEGER NOT NULL,
    entries BLOB NOT NULL
);
CREATE INDEX set_aside_by_sender ON set_aside (sender);
-- An own log doesn't outlive its sender's account.
CREATE TRIGGER own_log_forgotten BEFORE DELETE ON users BEGIN
    DELETE FROM set_aside WHERE sender = old.id AND award = '';
END;

-- Awards ---------------------------------------------------------------------------------------------------------

ALTER TABLE awards ADD COLUMN source_before TEXT; -- the file that the present one has replaced

-- Results --------------------------------------------------------------------------------------------------------

-- A revoked diploma is valid again if its call goes back to the user from whom it was taken.
ALTER TABLE revoked_codes ADD COLUMN taken_from INTEGER REFERENCES users ON DELETE SET NULL;
ALTER TABLE revoked_codes ADD COLUMN diploma TEXT;
