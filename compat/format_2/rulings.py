"""Format 1 found a ruling's QSO by its time, again and again. Each is now tied to the QSO that it applies to."""

from collections.abc import Mapping
from sqlite3 import Connection

from compat.format_2.frozen.crosscheck.evidence import TOLERANCE, Evidence, Ruling
from compat.format_2.frozen.crosscheck.rulings import pin_all
from compat.format_2.frozen.radio.modes import mode_class
from compat.format_2.frozen.store.database import packed
from compat.format_2.frozen.store.logbooks import standing
from compat.format_2.frozen.store.records import from_record
from compat.format_2.frozen.store.uploads import OWN
from compat.format_2.frozen.store.versions import COLUMNS, Version, table_of

_MINUTES_AROUND = 4 * TOLERANCE // 60


def pin_rulings(connection: Connection, new_names: Mapping[str, set[str]]) -> None:
    query = "SELECT rowid, award, hunter, record, accepted, reason FROM rulings"
    for rowid, award, old_name, record, accepted, reason in connection.execute(query).fetchall():
        draft = Ruling(from_record(record), bool(accepted), reason)
        for hunter in sorted(new_names.get(old_name, ())):
            evidence = _evidence_around(connection, award, hunter, draft.qso.time // 60)
            ((_, ruling),) = pin_all([draft], evidence, mode_class)
            if ruling.own_id or ruling.logged_id:
                connection.execute(
                    "UPDATE OR IGNORE rulings SET hunter = ?, own_qso = ?, logged_qso = ?, spared = ? WHERE rowid = ?",
                    (hunter, ruling.own_id, ruling.logged_id, packed(ruling.spared), rowid),
                )
                break


def _evidence_around(connection: Connection, award: str, hunter: str, minute: int) -> Evidence:
    evidence = Evidence()
    for side, qsos, ids in ((OWN, evidence.own, evidence.own_ids), (award, evidence.logged, evidence.logged_ids)):
        rows = connection.execute(
            f"SELECT {COLUMNS} FROM {table_of(side)} WHERE award = ? AND hunter = ? AND minute BETWEEN ? AND ?",
            (side, hunter, minute - _MINUTES_AROUND, minute + _MINUTES_AROUND),
        )
        for qso_id, entry in standing(map(Version._make, rows)).items():
            qsos.append(entry.qso)
            ids[entry.qso.key] = qso_id
    return evidence
