"""The arithmetic of a list that is shown a page at a time."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Pager(NamedTuple):
    asked: int | None  # the page that the user named, counted from 0
    size: int

    @property
    def page(self) -> int:
        return self.asked or 0

    @property
    def skip(self) -> int:
        """How many items are on the earlier pages."""
        return self.page * self.size

    def pages(self, total: int) -> int:
        return max(ceil(total / self.size), 1)

    def within(self, total: int) -> "Pager":
        """A page beyond the end of the list becomes its last page."""
        if self.asked is None:
            return self
        return Pager(min(self.asked, self.pages(total) - 1), self.size)

    def cut(self, items: Sequence[T]) -> Sequence[T]:
        return items[self.skip : self.skip + self.size]

    def has_more(self, total: int) -> bool:
        return self.skip + self.size < total
