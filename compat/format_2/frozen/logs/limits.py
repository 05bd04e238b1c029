"""How much a log may hold. docs/formats.md states the same figures."""

from compat.format_2.frozen.refusal import Refusal

MIB = 1 << 20

MAX_RECEIVED = 20 * MIB  # a file as it arrives in a chat
MAX_UNPACKED = 200 * MIB  # a file on disk, or everything in an archive
MAX_QSOS = 500_000  # records, whether read or skipped
MAX_FILES = 1_000  # in one archive
MAX_WORKBOOKS = 20  # of those files; each takes a process to open
MAX_TAGS = 10_000  # in one ADI record
MAX_LINES = 3_000_000  # in a table, or a Cabrillo or EDI log, with or without a QSO
MAX_COLUMNS = 200  # read of a table
MAX_VALUE = 2_000  # characters kept of one field


class OverLimit(Refusal):
    """Stops the whole upload, whereas another refusal leaves out only one file of an archive."""


def check_size(size: int) -> None:
    if size > MAX_UNPACKED:
        raise OverLimit("logs.too_large", limit=MAX_UNPACKED // MIB)


def check_records(count: int) -> None:
    if count > MAX_QSOS:
        raise OverLimit("logs.too_many_qsos", limit=f"{MAX_QSOS:_}".replace("_", "\xa0"))


def check_marks(data: bytes, *marks: bytes) -> None:
    """Count what marks a record in a large file, which is much quicker than reading up to the limit."""
    if len(data) > MAX_RECEIVED:
        check_records(sum(map(data.count, marks)))
        if data.count(b"<") > MAX_UNPACKED // 10:  # denser than any logger writes
            raise OverLimit("logs.too_tangled")
