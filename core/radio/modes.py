"""Modes, and the five classes that awards count them in."""

MODE_CLASSES = ("CW", "SSB", "AM", "FM", "DIGI")


def mode_class(mode: str) -> str:
    """The class of a mode as `parse_mode` names it."""
    return mode if mode in MODE_CLASSES else "DIGI"


def parse_mode(text: str) -> str | None:
    """The name that a Qso holds for a known mode, however it is written; None for any other word."""
    name = text.strip().upper()
    name = {"USB": "SSB", "LSB": "SSB"}.get(name, name)
    return name if name in (*MODE_CLASSES, "FT8", "FT4", "RTTY", "PSK", "PSK31", "SSTV", "DIGITALVOICE") else None


def adif_mode(mode: str) -> str:
    """The ADIF mode that a submode belongs to: MFSK for FT4. A mode is its own."""
    return {"FT4": "MFSK", "PSK31": "PSK"}.get(mode, mode)
