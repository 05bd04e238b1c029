import pytest

from tests.simulation.sending import FORMS, applies, outcome_of
from tests.simulation.ways import WAYS

CASES = [(way, form) for way in WAYS for form in FORMS if applies(way, form)]


@pytest.mark.parametrize(("way", "form"), CASES, ids=[f"{way.send.__name__}, {form}" for way, form in CASES])
async def test_no_qso_is_lost_or_doubled_unasked(way, form, tmp_path, workers):
    outcome = await outcome_of(way, form, "quick", 250, tmp_path / "bot.db", workers)
    assert outcome["qsos"] > 150
    assert outcome["lost"] == 0
    if form not in way.blind_in:
        assert outcome["doubled"] == 0
    if not way.has_mistakes:
        assert outcome["asked"] == 0
