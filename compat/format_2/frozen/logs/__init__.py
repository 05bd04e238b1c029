"""Bytes in, QSOs out: one reader a format."""

from compat.format_2.frozen.logs.log import Log, Skipped
from compat.format_2.frozen.logs.reader import read_log

__all__ = ["Log", "Skipped", "read_log"]
