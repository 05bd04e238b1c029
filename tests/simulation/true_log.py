"""What an event station really worked in a week, with the look-alikes that real logs are full of."""

from string import ascii_uppercase

from core.radio.qso import DAY, Qso
from tests.making import at

START = at("2024-06-05")
DAYS = 7
SLOTS = (("80m", "SSB"), ("40m", "SSB"), ("40m", "CW"), ("20m", "CW"), ("20m", "FT8"), ("2m", "FM"))


def _call(chance):
    prefix = chance.choice(("SP", "SP", "SQ", "DL", "OK"))
    return f"{prefix}{chance.randint(1, 9)}{''.join(chance.choices(ascii_uppercase[:8], k=3))}"


def true_log(chance, size):
    """About `size` QSOs in order of time. Calls are drawn from few letters, so many are one slip apart."""
    hunters = [_call(chance) for _ in range(size // 3)]
    net = hunters[:8]
    qsos = []
    for day in range(START, START + DAYS * DAY, DAY):
        for hour in (7, 19):  # most members call in, each time in another order
            time = day + hour * 3600
            for call in chance.sample(net, chance.randint(6, 8)):
                time += chance.randint(40, 150)
                qsos.append(Qso(call, time, "80m", "SSB"))
    while len(qsos) < size:
        qsos += _run(chance, hunters)
    return sorted({qso.key: qso for qso in qsos}.values(), key=lambda qso: qso.time)


def _run(chance, hunters):
    """Some QSOs in a row on one band, at any hour. Runs overlap, as with two radios."""
    band, mode = chance.choice(SLOTS)
    time = START + chance.randrange(DAYS * DAY - 2 * 3600)
    for call in chance.sample(hunters, chance.randint(5, 25)):
        time += chance.randint(25, 240)
        if mode == "FT8":
            time -= time % 15
        yield Qso(call, time, band, mode)
        if band == "2m" and chance.random() < 0.5:  # "try 70 cm", often within the minute
            time += chance.randint(10, 40)
            yield Qso(call, time, "70cm", mode)


def without_seconds(qsos):
    return [qso._replace(time=qso.time // 60 * 60) for qso in qsos]


def without_times(qsos):
    return [qso._replace(time=qso.time // DAY * DAY) for qso in qsos]


def miscopied(chance, qso, kinds=("call", "band", "mode", "time")):
    kind = chance.choice(kinds)
    if kind == "call":
        return qso._replace(call=qso.call[:-1] + chance.choice("STUVWXYZ"))
    if kind == "band":
        return qso._replace(band=chance.choice(("17m", "15m", "10m")))
    if kind == "mode":
        return qso._replace(mode="AM")
    if kind == "time":
        return qso._replace(time=qso.time + 60 * chance.choice((-10, -3, -1, 1, 3, 10)))
    return qso._replace(time=qso.time + DAY * chance.choice((-1, 1)))
