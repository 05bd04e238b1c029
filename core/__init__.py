"""Scores logs and tracks progress. Knows no chat platform and holds no sentence for a user."""

from importlib import import_module
from typing import TYPE_CHECKING

from compat.finder import install

__version__ = "3.0.0"
__all__ = ["read_award", "read_log", "score"]

if TYPE_CHECKING:
    from core._front_door import read_award, read_log, score
else:

    def __getattr__(name: str) -> object:
        """Loaded on first use, since every import of a part of the core runs this file."""
        if name not in __all__:
            raise AttributeError(f"module 'core' has no attribute {name!r}")
        return getattr(import_module("core._front_door"), name)


install()
