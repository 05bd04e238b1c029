"""Format 1 is upgraded exactly as release 2.0 did it, whatever has become of the rules and the store since.

To write the expected rows, run this file with that release's checkout as PYTHONPATH.
"""

import gzip
import sqlite3
import tempfile
import zlib
from contextlib import closing
from pathlib import Path

from core.store.database import MIGRATIONS
from core.store.formats import migrate

UPGRADES = Path(__file__).with_name("upgrades")
EXPECTED = UPGRADES / "faulty-as-upgraded-by-2.0.sql.gz"
# Fields that format 1 didn't keep, in records that its files have twice.
FIRST_COPY = b"<QTH:6>Krakow <EOR>"
SECOND_COPY = b"<POTA_REF:7>PL-0002 <MY_POTA_REF:7>PL-0004 <EOR>"


def with_records_doubled(packed):
    header, mark, body = zlib.decompress(packed).rpartition(b"<EOH>")
    records = body.split(b"<EOR>")[:-1]
    return zlib.compress(header + mark + b"".join(one + FIRST_COPY + one + SECOND_COPY for one in records))


def upgraded_rows(folder):
    path = folder / "old.db"
    path.write_bytes(gzip.decompress((UPGRADES / "faulty-format-1.db.gz").read_bytes()))
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.create_function("doubled", 1, with_records_doubled)
        connection.execute("UPDATE uploads SET data = doubled(data) WHERE length(data)")
    migrate(path, MIGRATIONS[:2])
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("UPDATE uploads SET data = x''")  # another zlib packs them differently
        return "\n".join(sorted(line for line in connection.iterdump() if line.startswith("INSERT")))


def test_the_upgrade_gives_the_rows_that_release_2_gave(tmp_path):
    expected = gzip.decompress(EXPECTED.read_bytes()).decode()
    assert "Krakow" in expected
    assert upgraded_rows(tmp_path) == expected


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        EXPECTED.write_bytes(gzip.compress(upgraded_rows(Path(scratch)).encode(), mtime=0))
