"""Following an ADIF file that a logger writes to.

What was sent is remembered by QSO and not by its place in the file, so the file may be cut, rewritten or replaced.
A QSO that leaves the file is not deleted from the bot: starting a new log would look the same.
"""

import asyncio
import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from bot.bridge.backlog import Backlog
from bot.bridge.change import Change, digest
from bot.bridge.console import Console
from bot.bridge.intake import BridgeIntake
from bot.bridge.records import RecordIdentity, RecordReader, as_adif, identity_of, merged
from core.logs.batch import Record
from core.logs.limits import check_size
from core.logs.text import narrow
from core.refusal import Refusal

_POLL_SECONDS = 0.5
_UP_TO_LAST_RECORD = re.compile(rb"(?is).*<eor>")
_LONGEST_HEADER = 2_000  # bytes; a longer file with no tag in it is something else


class _Stamp(NamedTuple):
    """Differs when the file has changed."""

    inode: int
    size: int
    modified: int


class _Progress(NamedTuple):
    """The start of the file that has been read already."""

    size: int = 0
    checksum: bytes = b""
    own_call: str = ""  # from its header


class Follower:
    def __init__(self, path: Path, backlog: Backlog, intake: BridgeIntake, console: Console) -> None:
        self._path = path.expanduser().absolute()
        self._backlog = backlog
        self._intake = intake
        self._console = console
        self._stamp: _Stamp | None = None
        self._progress = _Progress()

    async def run(self) -> None:
        while True:
            await self.look()
            await asyncio.sleep(_POLL_SECONDS)

    async def look(self) -> None:
        """Queue what is new in the file."""
        path = self._path
        try:
            data = self._read_if_changed()
            if data is None:
                return
            qsos = await self._new_qsos(data)
        except FileNotFoundError:
            self._console.tell_state(str(path), "bridge.no_file", path=path)
        except OSError as error:
            self._console.tell_state(str(path), "bridge.file_unreadable", path=path, cause=error.strerror)
        except Refusal as refusal:
            self._console.tell_state(str(path), "setup.in_file", path=path, problem=refusal)
        else:
            self._console.tell_state(str(path), "bridge.following", path=path)
            for identity, record in qsos.items():
                self._take(identity, record)
                await asyncio.sleep(0)  # a long file must not hold up the ports

    def _read_if_changed(self) -> bytes | None:
        """The file is not kept open, because on Windows that would stop the logger from replacing it."""
        last_stamp = self._stamp
        self._stamp = None  # after a failure, read again whatever the stamp is
        status = self._path.stat()
        stamp = _Stamp(status.st_ino, status.st_size, status.st_mtime_ns)
        data = None
        if stamp != last_stamp:
            check_size(stamp.size)
            data = self._path.read_bytes()
        self._stamp = stamp
        return data

    async def _new_qsos(self, raw: bytes) -> dict[RecordIdentity, Record]:
        data = _finished_records(narrow(raw))
        progress = self._progress
        if _checksum(data[: progress.size]) != progress.checksum:
            progress = _Progress()
        reader = RecordReader(data[progress.size :], progress.own_call)
        qsos: dict[RecordIdentity, Record] = {}
        for record in reader:
            identity = identity_of(record)
            qsos[identity] = merged(qsos.get(identity, {}), record)
            await asyncio.sleep(0)
        self._progress = _Progress(len(data), _checksum(data), reader.own_call)
        return qsos

    def _take(self, identity: RecordIdentity, record: Record) -> None:
        qso = digest("\n".join([str(self._path), *identity]))
        version = digest(as_adif(record))
        if not self._backlog.was_followed(qso, version):
            # In this order, a kill between the two can only send the QSO twice.
            self._intake.take(Change("logged", record))
            self._backlog.note_followed(qso, version)


def _finished_records(data: bytes) -> bytes:
    """Without the record that the logger is still writing."""
    finished = _UP_TO_LAST_RECORD.match(data)
    if finished:
        return finished[0]
    if len(data) > _LONGEST_HEADER and not re.search(rb"(?i)<eoh>|<call:", data):
        raise Refusal("bridge.not_adif")
    return b""


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()
