"""Many values as one parameter."""

import json
from collections.abc import Iterable
from typing import Any


def packed(rows: Iterable[Any]) -> str:
    """Many values as one JSON parameter. SQLite unpacks it without holding Python's lock, so the bot stays quick."""
    return json.dumps(list(rows), separators=(",", ":"), ensure_ascii=False)
