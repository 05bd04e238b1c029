import pytest

from core.logs.text import decode

POLISH = 'title = "Zażółć gęślą jaźń"\ntown = "Świnoujście"\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250", "iso8859-2", "cp852"]
)
def test_polish(encoding: str) -> None:
    assert decode(POLISH.encode(encoding)) == POLISH


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Grüße aus Köln", "cp1252"),
        ("Málaga\nA Coruña\nAlmería", "cp1252"),
        ("Tromsø på Værøy", "cp1252"),
        ("Žďár, Přerov", "cp1250"),
        ("Иван, Москва", "cp1251"),
        ("Toruń – „gród”", "cp1250"),
    ],
)
def test_other_languages(text: str, page: str) -> None:
    assert decode(text.encode(page)) == text


def test_a_stray_byte_spoils_no_utf8_beside_it() -> None:
    assert decode("Toruń ".encode() + b"\xa9 2024").startswith("Toruń ")
