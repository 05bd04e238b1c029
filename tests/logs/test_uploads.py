"""Archives, limits, and files that are no logs."""

import gzip
import tomllib
import zipfile
from string import Formatter

import pytest

from bot.words import LANGUAGES, LOCALES
from core.logs import archives, limits
from tests.logs.samples import HEADINGS, notes, only_qso, read, record, refusal, zipped

LOG = record().encode()
PDF = b"%PDF-1.7\n" + LOG


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (PDF, "pdf"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "picture"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"\0\0\0\x18ftypheic", "picture"),
        (b"\0\0\0\x18ftypmp42", "recording"),
        (b"<!DOCTYPE html><html><body>Sign in to get your <EOH></body></html>", "web_page"),
        (b"{\\rtf1\\ansi log}", "document"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "document"),
        (zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": ""}), "document"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "document"),
        (b"SQLite format 3\0", "database"),
        (b"Rar!\x1a\x07\0", "other_archive"),
        (bytes(range(256)) * 4, "binary"),
        (b'id = "award"\nstart = 2024-06-03\nbands = ["40m", "80m"]\n', "no_log"),
        (zipped({}), "empty_archive"),
        (zipped({"log.pdf": PDF}), "pdf"),
        (zipped({"log.pdf": PDF, "note.txt": "73"}), "no_log_in_archive"),
        (zipped({"log.csv": "Date,Time,Call,Band\n1,2,3,4", "note.txt": "73"}), "no_mode_column"),
        (zipped({"log.adi": LOG, "old.zip": zipped({"log.adi": LOG})}), "nested_archive"),
        (zipped({"log.adi.gz": gzip.compress(LOG)}), "nested_archive"),
        (gzip.compress(gzip.compress(LOG)), "nested_archive"),
        (zipped({"log.adi": LOG}, zipfile.ZIP_BZIP2), "zip_method"),
        (zipped({"log.adi": LOG})[:-30], "damaged_archive"),
        (gzip.compress(LOG)[:-12], "damaged_archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_is_named_for_what_it_is(content: bytes, kind: str) -> None:
    assert refusal(content) == kind


def test_an_encrypted_zip() -> None:
    data = bytearray(zipped({"log.adi": LOG}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    assert refusal(bytes(data)) == "encrypted"


def test_a_zip_gives_all_its_logs_and_mentions_the_rest() -> None:
    table = f"{HEADINGS}\n2024-06-15,12:30,,40m,SSB\n2024-06-15,12:30,SP2DEF,40m,SSB"
    log = read(zipped({"a.adi": LOG, "__MACOSX/._a.adi": b"\0\5", "rules.pdf": PDF, "logs/": "", "logs/b.csv": table}))
    assert ([qso.call for qso in log.qsos], list(log.numbers)) == (["SP1ABC", "SP2DEF"], [1, 3])
    assert (notes(log), log.notes[0].facts) == (["left_out"], {"name": "rules.pdf"})


def test_a_log_that_is_left_out_of_a_zip_says_why() -> None:
    log = read(zipped({"a.adi": LOG, "b.csv": f"{HEADINGS}\n03/04/2019,12:30,SP2DEF,40m,SSB"}))
    assert notes(log) == ["left_out", "ambiguous_dates"]


def test_the_unpacked_size_is_limited(monkeypatch: pytest.MonkeyPatch) -> None:
    for module in (limits, archives):
        monkeypatch.setattr(module, "MAX_UNPACKED", 10_000)
    full = LOG.ljust(10_000)
    assert only_qso(gzip.compress(full)).call == "SP1ABC"
    for content in (full + b" ", gzip.compress(full + b" "), zipped({"a.adi": full, "b.adi": LOG})):
        assert refusal(content) == "too_large"


def test_records_are_limited_whether_good_or_bad(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(limits, "MAX_QSOS", 3)
    assert read(LOG * 3).read == 3
    assert refusal(record() * 3 + record(CALL="")) == "too_many_qsos"
    assert refusal(zipped({"a.adi": LOG * 2, "b.adi": LOG * 2})) == "too_many_qsos"


def test_a_table_far_over_the_limit_is_refused_before_it_is_read() -> None:
    # Reading would stop at the first row, over its date.
    rows = "03/04/2019,12:30,SP1ABC,40m,SSB\n" * (limits.MAX_QSOS + 100)
    assert refusal(f"{HEADINGS}\n{rows}") == "too_many_qsos"


def test_files_in_a_zip_are_limited() -> None:
    assert refusal(zipped({f"{number}.adi": "" for number in range(limits.MAX_FILES + 1)})) == "too_many_files"


@pytest.mark.parametrize("start", [b"<CALL:1>x", b"<EOH>", b"<EOR>"])
def test_tags_without_end_are_refused(start: bytes) -> None:
    assert refusal(start * (limits.MAX_TAGS + 1)) == "too_tangled"


def test_both_languages_have_the_same_messages_with_the_same_facts() -> None:
    def facts(language: str) -> dict[str, set[str | None]]:
        messages = tomllib.loads((LOCALES / language / "logs.toml").read_text(encoding="utf-8"))
        return {key: {part[1] for part in Formatter().parse(text)} - {None} for key, text in messages.items()}

    first, second = map(facts, LANGUAGES)
    assert first == second
