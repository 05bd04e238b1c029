import pytest

from core.radio.callsigns import base_call, is_call, is_listener, normalise, one_off


@pytest.mark.parametrize("written", ["sp0abc", " SPØABC/P ", "DL/SP0ABC/QRP", "SP0ABC\\2", "VP2E/SP0ABC"])
def test_the_station_behind_a_call(written: str) -> None:
    call = normalise(written)
    assert (is_call(call), base_call(call)) == (True, "SP0ABC")


@pytest.mark.parametrize("number", ["SP9-1234", "SP2-0412-BY", "SP6-01-442", "F-10828", "NL1234", "SP9001SWL"])
def test_listeners_numbers(number: str) -> None:
    assert is_listener(number)


@pytest.mark.parametrize("call", ["SP2SWL", "HF100SWL", "SP9XYZ/P"])
def test_stations_are_no_listeners(call: str) -> None:
    assert not is_listener(call)


@pytest.mark.parametrize(
    ("other", "near"), [("SP1ABD", True), ("SP1AB", True), ("SP1BAC", True), ("SP1ABC", False), ("SP2ABD", False)]
)
def test_one_slip(other: str, near: bool) -> None:
    assert one_off("SP1ABC", other) is near
