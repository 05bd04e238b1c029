"""QSOs with the points that the regulations give them."""

STARGARD = "HF1OTTON 40m SSB 2024-06-04 10:00"  # otton-2024: 100
DEBNO = "SN1OTTON 40m SSB 2024-06-05 10:00"  # 100
CHOJNA = "SP900CPZ 40m SSB 2024-06-06 10:00"  # 300, and mandatory
CHOJNA_DOUBLE = "SP900CPZ 80m CW 2024-06-15 10:00"  # 600
ENOUGH = (CHOJNA, CHOJNA_DOUBLE)  # 900
FIELD = "SN80FL 40m SSB 2019-09-02 10:00 59TK"  # lotnictwo-2019: 15
HOME = "SN80FL 40m SSB 2019-09-02 10:00 59"  # the same QSO without its code: 10

SPRING = """
id = "spring"
title = "Spring"
start = 2024-06-01
end = 2024-06-30
[[points]]
stations = ["SP1AAA", "SP1BBB"]
value = 10
[need]
points = 20
"""
AAA, BBB = "SP1AAA 40m SSB 2024-06-04 10:00", "SP1BBB 40m SSB 2024-06-05 10:00"
