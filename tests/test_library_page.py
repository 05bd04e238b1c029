"""The examples of docs/library.md run, and print what the page shows."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from core import read_award, read_log, score
from core.logs.export import to_adif
from core.refusal import Refusal
from tests.making import qso

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```$", PAGE, re.DOTALL | re.MULTILINE)


def output_of(example):
    """In a new interpreter, as a reader would run it."""
    command = [sys.executable, "-X", "utf8", "-c", example]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_each_example_prints_what_the_page_shows():
    examples = blocks("python")
    assert examples
    assert [output_of(example) for example in examples] == blocks("text")


def test_the_page_opens_with_five_lines_that_score_as_the_regulation_says():
    example = blocks("python")[0]
    assert len([line for line in example.splitlines() if line]) == 5
    # Three OTTON stations at 100. On 15 June, double: a fourth, and SP900CPZ at 300. A repeat and 2 m give nothing.
    points = 3 * 100 + 2 * (100 + 300)
    assert output_of(example) == f"{points} of 900 points, qualified: True\n"


def log_of(*own_calls):
    """A QSO with SP900CPZ under each call, each on its own band."""
    bands = zip(own_calls, ("40m", "20m"), strict=False)
    qsos = [qso(f"SP900CPZ {band} CW 2024-06-05 10:00")._replace(own_call=call) for call, band in bands]
    return read_log(to_adif(qsos).encode())


def test_an_award_file_is_read_from_its_path(tmp_path):
    path = tmp_path / "club.toml"
    path.write_text('title = "Żubr"\npoints = { stations = "SP900CPZ", value = 7 }\nneed.points = 7', encoding="cp1250")
    result = score(read_award(path), log_of("SP9XYZ"))
    assert (result.award.id, result.points, result.qualified) == ("club", 7, True)


def test_a_log_of_two_calls_is_scored_for_the_one_that_is_named():
    award = read_award("otton-2024")
    with pytest.raises(Refusal, match="several_calls"):
        score(award, log_of("SP9XYZ", "K1XYZ"))
    result = score(award, log_of("SP9XYZ", "K1XYZ"), "k1xyz")
    assert (result.applicant, result.points, result.required) == ("K1XYZ", 300, 500)


def test_an_unknown_award_is_refused():
    with pytest.raises(Refusal, match=r"awards\.unknown"):
        read_award("no-such-award")


def test_a_part_of_the_core_loads_no_front_door_and_the_front_door_no_store():
    show = "; import sys; print(*{name.split('.')[1] for name in sys.modules if name.startswith('core.')})"
    assert output_of("from core import refusal" + show).split() == ["refusal"]
    assert {"store", "jobs"}.isdisjoint(output_of("from core import score" + show).split())
