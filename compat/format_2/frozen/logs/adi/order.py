"""The order in which a file's records have their fields. Most loggers keep to one."""

import re
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

_MOST_NEIGHBOURS = 300
_NAME_OR_END = re.compile(rb"<(?:(?i:EOR|EO?H)[>:]|(\w{1,80}):[0-9])")  # the group is empty at an end


class FieldOrder:
    def __init__(self) -> None:
        self._neighbours: set[tuple[bytes, bytes]] = set()

    def note(self, data: bytes, start: int, end: int) -> None:
        if not self._is_too_varied():
            self._neighbours.update(pairwise(_NAME_OR_END.findall(data, start, end)))

    def of(self, names: set[str]) -> list[str] | None:
        """These names in an order that all the noted records keep to. None if there is none to rely on."""
        if self._is_too_varied():
            return None
        sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(sorted(names), ()))
        for earlier, later in sorted(self._neighbours):
            if earlier and later:
                sorter.add(later.decode(), earlier.decode())
        try:
            return [name for name in sorter.static_order() if name in names]
        except CycleError:
            return None

    def _is_too_varied(self) -> bool:
        """Where many fields come and go, the order of those not yet seen together would often be guessed wrong."""
        return len(self._neighbours) > _MOST_NEIGHBOURS
