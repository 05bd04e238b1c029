"""Reading an upload: unpack it, tell its format, and hand it to that format's reader.

Readers are imported when their turn comes, because most runs need only the one for ADI.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from compat.format_2.frozen.logs.adi import read_adi
from compat.format_2.frozen.logs.batch import Batch
from compat.format_2.frozen.logs.collector import Collector, Windows
from compat.format_2.frozen.logs.kinds import GZIP, OLD_OFFICE, ZIP, format_of, refuse_other_kinds
from compat.format_2.frozen.logs.limits import OverLimit, check_size
from compat.format_2.frozen.logs.log import Log, shorten
from compat.format_2.frozen.logs.text import narrow
from compat.format_2.frozen.refusal import Refusal

if TYPE_CHECKING:
    from compat.format_2.frozen.logs.archives import Unpacker

_MOST_NAMED = 5  # files of an archive, in one answer
_NO_LOG = ("no_log", "no_records", "empty", "pdf", "picture", "recording", "web_page", "document", "binary", "decodes")


def read_log(data: bytes, keep: Windows | None = None) -> Log:
    """Read a log of any format, or raise a Refusal that says why not.

    With `keep`, every record is checked and counted, but `qsos` has only those inside these inclusive ranges of time.
    """
    check_size(len(data))
    upload = _Upload(keep)
    upload.read(data)
    return upload.collector.log


class _LeftOut(NamedTuple):
    """A file of an archive that gave no records."""

    name: str
    cause: Refusal

    @property
    def mendable(self) -> bool:
        """Whether it seems to be a log, so that the sender should hear what is wrong with it."""
        return self.cause.key.removeprefix("logs.") not in _NO_LOG


class _Upload:
    def __init__(self, keep: Windows | None) -> None:
        self.collector = Collector(keep)
        self._sifted = keep is not None

    @cached_property
    def _unpacker(self) -> "Unpacker":
        from compat.format_2.frozen.logs.archives import Unpacker

        return Unpacker()

    def read(self, data: bytes, *, unpacked: bool = False) -> None:
        log = self.collector.log
        before = log.records
        if data.startswith(GZIP):
            _refuse_nested(unpacked)
            self.read(self._unpacker.gunzip(data), unpacked=True)
        elif data.startswith(ZIP):
            self._read_zip(data, unpacked)
        elif data.startswith(OLD_OFFICE):
            if "WordDocument".encode("utf-16-le") in data:
                raise Refusal("logs.document")
            self._read_workbook(data, size=0)
        else:
            refuse_other_kinds(data)
            self._read_text(narrow(data))
        if log.records == before:
            raise Refusal("logs.no_records")

    def _take(self, found: Iterator[Batch | Refusal]) -> None:
        for item in found:
            if isinstance(item, Batch):
                self.collector.add(item)
            else:
                self.collector.log.notes.append(item)

    def _read_text(self, data: bytes) -> None:
        match format_of(data):
            case "adi":
                with _gc_paused():
                    self._take(read_adi(data, sifted=self._sifted))
            case "adx":
                from compat.format_2.frozen.logs.adx import read_adx

                self._take(read_adx(data))
            case "cabrillo":
                from compat.format_2.frozen.logs.cabrillo import read_cabrillo

                self._take(read_cabrillo(data))
            case "edi":
                from compat.format_2.frozen.logs.edi import read_edi

                self._take(read_edi(data))
            case "table":
                from compat.format_2.frozen.logs.tables.delimited import read_delimited

                self._take(read_delimited(data))

    def _read_workbook(self, data: bytes, size: int) -> None:
        from compat.format_2.frozen.logs.tables.workbook import read_workbook

        self._unpacker.count_workbook(size)
        self._take(read_workbook(data))

    def _read_zip(self, data: bytes, unpacked: bool) -> None:
        from compat.format_2.frozen.logs.archives import is_workbook, open_zip

        archive = open_zip(data)
        if is_workbook(archive):
            self._read_workbook(data, sum(file.file_size for file in archive.infolist()))
            return
        _refuse_nested(unpacked)
        self._read_members(self._unpacker.members(archive))

    def _read_members(self, members: Iterator[tuple[str, bytes]]) -> None:
        log = self.collector.log
        left_out: list[_LeftOut] = []
        for name, data in members:
            before = log.records
            try:
                self.read(data, unpacked=True)
            except Refusal as refusal:
                _refuse_nested(refusal.key == "logs.other_archive")
                # Half a file can't be left out.
                if isinstance(refusal, OverLimit) or log.records > before:
                    raise
                # A copy has no traceback, which would keep the file's bytes in memory.
                left_out.append(_LeftOut(shorten(name), Refusal(refusal.key, **refusal.facts)))
        if not log.records:
            raise _why_no_log(left_out)
        for file in left_out[:_MOST_NAMED]:
            log.notes.append(Refusal("logs.left_out", name=file.name))
            if file.mendable:
                log.notes.append(file.cause)
        if len(left_out) > _MOST_NAMED:
            log.notes.append(Refusal("logs.left_out_more", number=len(left_out) - _MOST_NAMED))


def _why_no_log(left_out: list[_LeftOut]) -> Refusal:
    for file in left_out:
        if file.mendable:
            return file.cause
    if len(left_out) == 1:
        return left_out[0].cause
    return Refusal("logs.no_log_in_archive", names=[file.name for file in left_out[:_MOST_NAMED]])


def _refuse_nested(nested: bool) -> None:
    if nested:
        raise OverLimit("logs.nested_archive")


@contextmanager
def _gc_paused() -> Iterator[None]:
    """Reading ADI makes a great many tuples and no cycles, so Python's garbage collector would only waste time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
