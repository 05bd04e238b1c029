"""The part of the migration to format 2 that SQL can't do. It runs in that migration's transaction."""

from sqlite3 import Connection

from compat.format_2.applicants import rename_applicants
from compat.format_2.qsos import QsoMover
from compat.format_2.rulings import pin_rulings


def fill_new_tables(connection: Connection) -> None:
    mover = QsoMover(connection)
    mover.move_all()
    pin_rulings(connection, mover.new_names)
    rename_applicants(connection, mover.new_names)
    connection.execute("DROP TABLE old_qsos")
    connection.execute("DROP TABLE old_station_qsos")
