"""A file of JSON lines that only grows or is replaced whole, so that a kill can spoil no more than its last line."""

import json
import os
import shutil
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from core.refusal import Refusal

Line = dict[str, Any]

_SLACK = 1 << 20  # bytes that may be appended before a rewrite is worth it


class Journal:
    """One bridge at a time may have it open."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.path = folder / "queue.jsonl"
        self._lock = FileLock(folder / "lock")  # the system lets go of it however the process ends
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            raise Refusal("bridge.second_bridge", path=folder) from None
        self._unsynced = False
        self._size = 0  # after the last rewrite
        self._appended = 0

    def close(self) -> None:
        self._lock.release()

    def read(self) -> list[bytes]:
        """The lines that were written to their end."""
        if not self.path.exists():
            return []
        *whole, _unfinished = self.path.read_bytes().split(b"\n")
        return whole

    def keep_copy(self) -> Path:
        return Path(shutil.copyfile(self.path, self.path.with_suffix(".damaged")))

    @property
    def is_bloated(self) -> bool:
        return self._appended > self._size + _SLACK

    def append(self, line: Line) -> None:
        """Safe from a kill at once, and from a power cut after `sync`, which is too slow for each of a burst."""
        with self.path.open("ab") as file:
            self._appended += file.write(_encode(line))
        self._unsynced = True

    def sync(self) -> None:
        if self._unsynced:
            with self.path.open("ab") as file:
                os.fsync(file.fileno())
            self._unsynced = False

    def rewrite(self, lines: list[Line]) -> None:
        draft = self.path.with_suffix(".new")
        with draft.open("wb") as file:
            file.writelines(map(_encode, lines))
            file.flush()
            os.fsync(file.fileno())
            size = file.tell()
        draft.replace(self.path)
        self._size = size
        self._appended = 0


def _encode(line: Line) -> bytes:
    return json.dumps(line, ensure_ascii=False).encode() + b"\n"
