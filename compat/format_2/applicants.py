"""What belongs to an applicant follows his QSOs, where format 1 had filed them all under a wrong call."""

from collections.abc import Mapping
from sqlite3 import Connection

from compat.format_2.frozen.radio.callsigns import base_call
from compat.format_2.frozen.radio.countries import applicant_of


def rename_applicants(connection: Connection, new_names: Mapping[str, set[str]]) -> None:
    renames = {old: min(new) for old, new in new_names.items() if len(new) == 1 and old not in new}
    for holder, form in connection.execute("SELECT holder, hunter FROM calls").fetchall():
        _rename_call(connection, holder, renames.get(form, applicant_of(form)))
    connection.execute("CREATE TEMP TABLE renames (old TEXT PRIMARY KEY, new TEXT NOT NULL)")
    connection.executemany("INSERT INTO renames VALUES (?, ?)", renames.items())
    renamed = "hunter IN (SELECT old FROM renames)"
    # Where both names have a row, both stay: a serial number or a diploma's code is never dropped.
    for table in ("told", "serials", "diplomas", "places", "rulings"):
        new_name = f"(SELECT new FROM renames WHERE old = {table}.hunter)"
        connection.execute(f"UPDATE OR IGNORE {table} SET hunter = {new_name} WHERE {renamed}")
    connection.execute(
        "INSERT OR REPLACE INTO stale (award, hunter) SELECT award, new FROM standings JOIN renames ON old = hunter"
    )
    connection.execute(f"DELETE FROM standings WHERE {renamed}")
    connection.execute("DROP TABLE renames")


def _rename_call(connection: Connection, holder: str, form: str) -> None:
    if base_call(form) == holder:
        connection.execute("UPDATE calls SET hunter = ? WHERE holder = ?", (form, holder))
        return
    # The holder was a prefix that looks like a call. It is freed, unless an own log is still filed under it.
    claim = "INSERT OR IGNORE INTO calls SELECT ?, user, ?, turn FROM calls WHERE holder = ?"
    connection.execute(claim, (base_call(form), form, holder))
    has_log = "EXISTS (SELECT 1 FROM upload_hunters WHERE award = '' AND holder = ?1)"
    connection.execute(f"DELETE FROM calls WHERE holder = ?1 AND NOT {has_log}", (holder,))
