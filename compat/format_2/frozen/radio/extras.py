"""The text in `Qso.extras`: a line for each field, as in "\\nDARC_DOK=B01\\nSTATE=BY", in the order of the names.

The line break stands before each field, so that a text is only its pieces joined, and a field is found by one search.
"""

from collections.abc import Mapping


def heading(name: str) -> str:
    return f"\n{name}="


def piece(name: str, value: str) -> str:
    """One field's part of the text. The value has no line break."""
    if not value:
        return ""
    return heading(name) + value


def pack(fields: Mapping[str, str]) -> str:
    return "".join(piece(name, fields[name]) for name in sorted(fields))


def unpack(extras: str) -> dict[str, str]:
    fields = {}
    for line in extras.split("\n")[1:]:
        name, _, value = line.partition("=")
        fields[name] = value
    return fields
