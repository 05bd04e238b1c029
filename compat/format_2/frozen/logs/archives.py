"""Unpacking zip and gzip, never further than the limits allow."""

import gzip
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BytesIO
from typing import IO

from compat.format_2.frozen.logs.limits import MAX_FILES, MAX_UNPACKED, MAX_WORKBOOKS, MIB, OverLimit, check_size
from compat.format_2.frozen.refusal import Refusal

# What the standard library raises for one damage or another.
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, OSError, EOFError, ValueError, RuntimeError, OverflowError)
_CLUTTER = ("__MACOSX/", ".DS_Store", "Thumbs.db", "desktop.ini")
_ENCRYPTED_FLAG = 1
_DIRECTORY_ENTRY = b"PK\x01\x02"  # a zip has one for each file
# With the other methods, Python can't stop a few bytes from unpacking to gigabytes at once.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


class Unpacker:
    """Keeps count of what one upload has unpacked to."""

    def __init__(self) -> None:
        self._unpacked = 0
        self._workbooks = 0

    def gunzip(self, data: bytes) -> bytes:
        with _refusing_damage(), gzip.GzipFile(fileobj=BytesIO(data)) as packed:
            return self._drain(packed)

    def members(self, archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
        """The name and the content of each file."""
        files = [file for file in archive.infolist() if not _is_clutter(file.filename)]
        if not files:
            raise Refusal("logs.empty_archive")
        check_size(sum(file.file_size for file in files))
        for file in files:
            if file.flag_bits & _ENCRYPTED_FLAG:
                raise Refusal("logs.encrypted")
            if file.compress_type not in _METHODS:
                raise Refusal("logs.zip_method")
        for file in files:
            with _refusing_damage(), archive.open(file) as packed:
                yield file.filename.rpartition("/")[2], self._drain(packed)

    def count_workbook(self, size: int) -> None:
        self._unpacked += size
        self._workbooks += 1
        check_size(self._unpacked)
        if self._workbooks > MAX_WORKBOOKS:
            raise OverLimit("logs.too_many_workbooks", limit=MAX_WORKBOOKS)

    def _drain(self, packed: IO[bytes] | BufferedIOBase) -> bytes:
        unpacked = BytesIO()
        while self._unpacked <= MAX_UNPACKED:
            block = packed.read(MIB)
            if not block:
                break
            self._unpacked += unpacked.write(block)
        check_size(self._unpacked)
        return unpacked.getvalue()


def open_zip(data: bytes) -> zipfile.ZipFile:
    # Counted before opening, because merely listing millions of files takes long.
    if data.count(_DIRECTORY_ENTRY) > 20 * MAX_FILES:
        raise OverLimit("logs.too_many_files", limit=MAX_FILES)
    with _refusing_damage():
        archive = zipfile.ZipFile(BytesIO(data))
    if len(archive.infolist()) > MAX_FILES:
        raise OverLimit("logs.too_many_files", limit=MAX_FILES)
    return archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Office files are zips too. One that is no spreadsheet is refused."""
    names = set(archive.namelist())
    if names & {"xl/workbook.xml", "xl/workbook.bin"}:
        return True
    if {"mimetype", "content.xml"} <= names and archive.getinfo("mimetype").compress_type in _METHODS:
        with _refusing_damage(), archive.open("mimetype") as kind:
            if b"spreadsheet" in kind.read(100):
                return True
    if names & {"[Content_Types].xml", "content.xml", "Index/Document.iwa"}:
        raise Refusal("logs.document")
    return False


def _is_clutter(name: str) -> bool:
    """A folder, or a file that the operating system put there."""
    return name.endswith("/") or any(clutter in name for clutter in _CLUTTER)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise Refusal("logs.damaged_archive") from error
