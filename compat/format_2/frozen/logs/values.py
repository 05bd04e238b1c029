"""What the text of a field means. Each function answers "" for text that means nothing."""

import re
import unicodedata

from compat.format_2.frozen.logs.limits import MAX_VALUE
from compat.format_2.frozen.radio import bands
from compat.format_2.frozen.radio.callsigns import is_applicant, is_call, is_listener, normalise
from compat.format_2.frozen.radio.modes import likely_mode, mode_class, parse_mode

# A signal report, perhaps with a code joined to it: 59, 5NN, 59+20, -12, 599TK.
REPORT = r"(?:[1-5][1-9N][1-9N]?(?:\+[0-9]{0,2}(?:DB)?)?|[+-][0-9]{1,2})(?:/?[A-Z]{1,4}[0-9]{0,3})?"
LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}(?:[A-X]{2}(?:[0-9]{2})?)?")
# A slashed zero from a Western code page, seen through the Central European or the Cyrillic one.
_ZEROS = str.maketrans("ŘШ", "00", "\u200b\ufeff")
_YES = ("Y", "YES", "T", "TAK", "TRUE", "1")
_NO = ("N", "NO", "NIE", "FALSE", "0")
_NOTHING = ("", "-", "N/A", "NONE", "NULL", "BRAK", *_NO)
_PROPAGATIONS = {
    "SATELLITE": "SAT",
    "SATELITA": "SAT",
    "REPEATER": "RPT",
    "PRZEMIENNIK": "RPT",
    "ECHOLINK": "ECH",
    "IRLP": "IRL",
}
_SATELLITE = r"(?:[A-Z]O|RS|XW|CAS)[ -]?[0-9]{1,3}[A-Z]?|A?R?ISS"
# A contest log must name a contest, so people who send an everyday log or an award's put a word like these there.
_NO_CONTEST = re.compile(
    r"AWARD|D[IY]PLOM|AKCJA|^(?:DX|DXPEDITION|GENERAL|LOG|NONE|NO|N/?A|BRAK|OTHER|INNE|UNKNOWN|\W*)$", re.IGNORECASE
)
_WORKING = r"\b(?:WKD|WKG|WRKD|WORKED|WORKING|WITH|CLG|CALLING|KORESP\w*|CORR\w*|W/|Z)\W{0,3}([A-Z0-9/]{3,20})"


def plain(text: str) -> str:
    if text.isascii() and len(text) <= MAX_VALUE:  # nearly always, and then there is nothing to normalise
        return text.replace("\0", "").strip()
    text = text.replace("\0", "").strip()[:MAX_VALUE]
    # Cut again, because normalising can make a text longer.
    return unicodedata.normalize("NFC", text)[:MAX_VALUE].rstrip()


def worked_call(text: str) -> str:
    """Looser than `is_call`: event calls take odd shapes, and a typing slip is better shown than dropped."""
    call = _call_among_words(text)
    fits = re.fullmatch(r"(?=.*[0-9])(?=.*[A-Z])[A-Z0-9/]{3,20}|RAEM", call)
    if (fits or is_call(call)) and not is_listener(call):
        return call
    return ""


def own_call(text: str) -> str:
    """A call or a listener's number. OPERATOR often holds a first name instead."""
    call = _call_among_words(text)
    if is_applicant(call):
        return call
    return ""


def _call_among_words(text: str) -> str:
    """The call in "SP9XYZ Jan" or "Jan (SP9 XYZ)". Of two calls, neither is taken."""
    tidy = _word(text).upper()
    if tidy.replace("/", "").isalnum() or is_listener(tidy):
        return any_call(text)
    tidy = re.sub(r" *([/\\]) *", r"\1", tidy)
    tidy = re.sub(r"\b([0-9]?[A-Z]{1,2}) ?([0-9Ø]{1,4}) ?(?=[A-Z]{1,6}\b)", r"\1\2", tidy)
    words = map(any_call, re.split(r"[\s,;:()\[\]]+|-(?=[^\W\d]{3,}(?![\w-]))", tidy))
    calls = {word for word in words if is_applicant(word) and not LOCATOR.fullmatch(word)}
    if not calls:
        return any_call(text)
    if len(calls) > 1:
        return ""
    return calls.pop()


def any_call(text: str) -> str:
    return normalise(_word(text)).translate(_ZEROS).strip("<>/")


def _word(text: str) -> str:
    """Without the signs that typing and pasting leave around a word, and in plain letters rather than wide ones."""
    return unicodedata.normalize("NFKC", text.strip()[:60]).strip(" \0.,;'\"")


def correspondent_in(remark: str) -> str:
    """ADIF has no field for whom a heard station was working, so listeners write "wkd DL1ABC" or just the call."""
    calls = (remark.upper(), *re.findall(_WORKING, remark.upper()))
    return next(filter(is_call, calls), "")


def band(text: str) -> str:
    return bands.parse_band(_word(text)) or ""


def known_mode(text: str) -> str:
    name = " ".join(_word(text).upper().split())
    whole = parse_mode(name)
    if whole:
        return whole
    modes = list(filter(None, map(parse_mode, re.split(r"[ /(),;+-]", name))))
    # In "USB FT8" or "FM/PKT", the first only says how the radio was set.
    digital = [mode for mode in modes if mode_class(mode) == "DIGI"]
    if digital and modes[0] in ("SSB", "FM"):
        return digital[0]
    return next(iter(modes), "")


def any_mode(text: str) -> str:
    """New digital modes appear every year, so an unknown name with a figure in it, as theirs have, stands as it is."""
    mode = known_mode(text) or likely_mode(_word(text))
    if mode:
        return mode
    name = " ".join(_word(text).upper().split())
    if re.fullmatch(r"(?=.*[0-9])(?=.*[A-Z]{2})[0-9]?[A-Z][A-Z0-9 /_-]{1,18}[A-Z0-9]", name) and not band(name):
        return name
    return ""


def exact_mode(mode_and_submode: tuple[str, str]) -> str:
    mode, submode = mode_and_submode
    exact = parse_mode(submode[:60])
    # USB beside FT8 or CW only says how the radio was set.
    if exact and exact != "SSB":
        return exact
    return any_mode(mode) or any_mode(submode)


def second_mode(text: str) -> str:
    """The other station's mode, from a cross-mode QSO written as CW/SSB."""
    sent, _, received = re.sub(r"[+-]", "/", text[:60]).partition("/")
    modes = {parse_mode(sent), parse_mode(received)}
    # In FT8/USB or PKT/FM, the second only says how the radio was set.
    if len(modes) == 2 and modes <= {"CW", "SSB", "AM", "FM"}:
        return parse_mode(received) or ""
    return ""


def propagation(text: str) -> str:
    """ADIF's code, also where the log has a word for it or a satellite's name."""
    name = plain(text.upper())
    if re.fullmatch(_SATELLITE, name):
        return "SAT"
    return _PROPAGATIONS.get(name, name)


def by_satellite(name: str) -> str:
    """The propagation that a satellite's name implies."""
    if _word(name).upper() in _NOTHING:
        return ""
    return "SAT"


def contest(name: str) -> str:
    if _NO_CONTEST.search(name):
        return ""
    return name


def is_yes(text: str) -> bool:
    return _word(text).upper() in _YES


def is_no(text: str) -> bool:
    return _word(text).upper() in _NO
