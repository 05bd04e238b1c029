"""Reading ADI a block at a time, with a pattern made of the tags that the file has used so far."""

import re
from collections.abc import Callable
from functools import partial
from itertools import repeat

from compat.format_2.frozen.logs.adi.careful import CarefulReader
from compat.format_2.frozen.logs.adi.cells import Unwrapper
from compat.format_2.frozen.logs.adi.order import FieldOrder
from compat.format_2.frozen.logs.adi.pattern import KnownTags, RecordPattern, record_pattern
from compat.format_2.frozen.logs.batch import ESSENTIAL_FIELDS, Batch, Memo, field_named

_BLOCK = 1 << 17
_MOST_TAGS = 2_000
_FEW_DETAILS = 8
# Costs are in bytes that could be read carefully in the same time.
_MISS_COST = 4_000  # of a record that the pattern fails on
_TAG_COST = 400  # of compiling one tag into the pattern
_PLAIN_TAG = re.compile(rb"<(?!(?i:EOR|EO?H):)(\w{1,80}):([0-9]{1,4}(?::\w)?)>")
_TAG_AND_VALUE = re.compile(r"<(\w+):([^<]*+)")


class QuickReader:
    def __init__(self, data: bytes, careful: CarefulReader, *, sifted: bool = False) -> None:
        self._data = data
        self._careful = careful
        self._vocabulary: KnownTags = {}
        self._size = 0  # of the vocabulary, in tags
        self._settled: KnownTags = {}  # the vocabulary that the patterns are made of
        self._order = FieldOrder()
        self._settled_order: list[str] | None = None
        self._patterns: dict[bool, RecordPattern] = {}  # by whether they take only the essential fields
        self._sifted = sifted
        self._details: list[str] = []  # its names for the fields that aren't essential
        self._given = 0  # records so far
        self._kept = 0  # of those
        self._reach = _BLOCK  # shorter while misses come often, since each wastes the rest of its block
        self._missed = 0  # the cost of misses since the pattern was made
        self._values = {view: Unwrapper(view, careful.decoder) for view in ("latin-1", "utf-8")}

    def read(self, at: int) -> tuple[Batch, int]:
        """The records from here on that the pattern matches, and where they end."""
        if not self._settled:
            return Batch([], {}), at
        # Seen this way, the block has one character for each unit that its lengths count.
        if self._careful.counts_bytes:
            view = "latin-1"
        else:
            view = "utf-8"
        block = self._data[at : at + self._reach]
        essentials_only = self._details_can_wait()
        if essentials_only not in self._patterns:
            self._patterns[essentials_only] = record_pattern(
                self._settled, self._settled_order, essentials_only=essentials_only
            )
        pattern, places = self._patterns[essentials_only]
        rows = pattern.findall(block.decode(view, "surrogateescape"))
        end = at + len(block)
        if rows:
            unmatched = rows[-1][-1]  # the pattern's last group
            if unmatched:
                rows.pop()
                end -= len(unmatched.encode(view, "surrogateescape"))
        self._reach = min(2 * (end - at) + _BLOCK // 8, _BLOCK)
        self._given += len(rows)
        complete: Callable[[Batch], Batch] = self._count_kept
        if essentials_only:
            complete = partial(self._add_details, self._details, self._values[view])
        return Batch(rows, places, self._careful.origin, self._values[view], complete), end

    def _details_can_wait(self) -> bool:
        """Where records are long and most are dropped, it pays to find the details only of those that are kept."""
        return self._sifted and len(self._details) > _FEW_DETAILS and self._kept <= 2_000 + self._given // 4

    def _count_kept(self, batch: Batch) -> Batch:
        self._kept += len(batch.rows)
        return batch

    def _add_details(self, names: list[str], unwrap: Memo[str, str], batch: Batch) -> Batch:
        """Each row holds its whole record, and gets a cell for each of these tags."""
        self._count_kept(batch)
        rows = []
        for row in batch.rows:
            tags = _TAG_AND_VALUE.findall(row[0])
            cells = dict(tags)
            if len(cells) < len(tags):  # of a repeated field, the first value counts
                cells = {name: cell for name, cell in reversed(tags) if unwrap[cell]}
            rows.append((*row, *map(cells.get, names, repeat(""))))
        places = dict(batch.places)
        for place, name in enumerate(names, len(batch.rows[0])):
            places[field_named(name) or name] = place
        return batch._replace(rows=rows, places=places, complete=None)

    def learn(self, start: int, end: int) -> None:
        """Take in the tags of a stretch that was missed, and remake the pattern once that is worth its cost."""
        self._note_tags(start, min(end, start + _BLOCK))
        self._missed += end - start + _MISS_COST
        if self._missed < _TAG_COST * (self._size + 20):
            return
        self._missed = 0
        self._note_tags(end, end + _BLOCK)
        if self._size <= _MOST_TAGS and any(map(field_named, self._vocabulary)):
            self._settled = {name: set(lengths) for name, lengths in self._vocabulary.items()}
            self._settled_order = self._order.of(set(self._settled))
            self._patterns = {}
            self._details = _detail_tags(self._settled)

    def _note_tags(self, start: int, end: int) -> None:
        if self._size > _MOST_TAGS:
            self._vocabulary = {}
            self._size = 0
        self._order.note(self._data, start, end)
        for name, length in set(_PLAIN_TAG.findall(self._data, start, end)):
            lengths = self._vocabulary.setdefault(name.decode(), set())
            if length.decode() not in lengths:
                lengths.add(length.decode())
                self._size += 1


def _detail_tags(vocabulary: KnownTags) -> list[str]:
    """None if two of them fill the same field, because only the full pattern can tell which comes first."""
    names = [name for name in vocabulary if field_named(name) not in (None, *ESSENTIAL_FIELDS)]
    if len(set(map(field_named, names))) < len(names):
        return []
    return names
