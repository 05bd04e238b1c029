"""Modes, and the five classes that awards count them in."""

import re

MODE_CLASSES = ("CW", "SSB", "AM", "FM", "DIGI")

# ADIF 3.1's modes that have submodes. An underscore stands for a space, except in the SCAMP family.
_SUBMODES = {
    "CHIP": "CHIP64 CHIP128",
    "CW": "PCW",
    "DIGITALVOICE": "C4FM DMR DSTAR FREEDV M17",
    "DOMINO": "DOM-M DOM4 DOM5 DOM8 DOM11 DOM16 DOM22 DOM44 DOM88 DOMINOEX DOMINOF",
    "DYNAMIC": "FREEDATA VARA_HF VARA_SATELLITE VARA_FM_1200 VARA_FM_9600",
    "FSK": "SCAMP_FAST SCAMP_SLOW SCAMP_VSLOW",
    "HELL": "FMHELL FSKH105 FSKH245 FSKHELL HELL80 HELLX5 HELLX9 HFSK PSKHELL SLOWHELL",
    "ISCAT": "ISCAT-A ISCAT-B",
    "JT4": "JT4A JT4B JT4C JT4D JT4E JT4F JT4G",
    "JT9": "JT9-1 JT9-2 JT9-5 JT9-10 JT9-30 JT9A JT9B JT9C JT9D JT9E JT9E_FAST JT9F JT9F_FAST JT9G JT9G_FAST "
    "JT9H JT9H_FAST",
    "JT65": "JT65A JT65B JT65B2 JT65C JT65C2",
    "MFSK": "FSQCALL FST4 FST4W FT2 FT4 JS8 JTMS MFSK4 MFSK8 MFSK11 MFSK16 MFSK22 MFSK31 MFSK32 MFSK64 MFSK64L "
    "MFSK128 MFSK128L Q65",
    "MTONE": "SCAMP_OO SCAMP_OO_SLW",
    "OLIVIA": "OLIVIA_4/125 OLIVIA_4/250 OLIVIA_8/250 OLIVIA_8/500 OLIVIA_16/500 OLIVIA_16/1000 OLIVIA_32/1000",
    "OPERA": "OPERA-BEACON OPERA-QSO",
    "PAC": "PAC2 PAC3 PAC4",
    "PAX": "PAX2",
    "PSK": "8PSK125 8PSK125F 8PSK125FL 8PSK250 8PSK250F 8PSK250FL 8PSK500 8PSK500F 8PSK1000 8PSK1000F 8PSK1200F "
    "FSK31 PSK10 PSK31 PSK63 PSK63F PSK63RC4 PSK63RC5 PSK63RC10 PSK63RC20 PSK63RC32 PSK125 PSK125C12 PSK125R "
    "PSK125RC4 PSK125RC5 PSK125RC10 PSK125RC12 PSK125RC16 PSK250 PSK250C6 PSK250R PSK250RC2 PSK250RC3 PSK250RC5 "
    "PSK250RC6 PSK250RC7 PSK500 PSK500C2 PSK500C4 PSK500R PSK500RC2 PSK500RC3 PSK500RC4 PSK800C2 PSK800RC2 PSK1000 "
    "PSK1000C2 PSK1000R PSK1000RC2 PSKAM10 PSKAM31 PSKAM50 PSKFEC31 QPSK31 QPSK63 QPSK125 QPSK250 QPSK500 SIM31",
    "QRA64": "QRA64A QRA64B QRA64C QRA64D QRA64E",
    "ROS": "ROS-EME ROS-HF ROS-MF",
    "RTTY": "ASCI",
    "THOR": "THOR-M THOR4 THOR5 THOR8 THOR11 THOR16 THOR22 THOR25X4 THOR50X1 THOR50X2 THOR100",
    "THRB": "THRBX THRBX1 THRBX2 THRBX4 THROB1 THROB2 THROB4",
    "TOR": "AMTORFEC GTOR NAVTEX SITORB",
}
_OTHER_MODES = (
    "AM ARDOP ATV CLO CONTESTI FAX FM FSK441 FT8 JT6M JT44 MSK144 MT63 PKT PSK2K Q15 RTTYM SSB SSTV T10 V4 VOI "
    "WINMOR WSPR DIGI"
)
# What loggers, radios, Cabrillo and people write instead.
_ALSO_WRITTEN = {
    "SSB": "USB LSB PH PHONE FONE FONIA J3E DSB ESSB",
    "CW": "CWR CWL CWU A1 A1A A2A F2A MCW QRSS MORSE TELEGRAFIA TELEGRAF",
    "AM": "A3E AMN SAM",
    "FM": "NFM WFM FMN FMW NBFM WBFM F3E",
    "DIGI": "DG DIG DIGITAL DATA DATAU DATAL USBD LSBD DIGU DIGL PKTUSB PKTLSB MGM CYFROWA CYFROWE CYFRA WINLINK LORA",
    "RTTY": "RY RTTYR RTTYL RTTYU RTTY45 RTTY50 RTTY75 AFSK F1B",
    "DIGITALVOICE": "DV DVOICE P25 NXDN TETRA",
    "C4FM": "FUSION YSF",
    "PSK": "BPSK QPSK",
    "JS8": "JS8CALL",
    "FSQCALL": "FSQ",
    "CONTESTI": "CONTESTIA",
    "PKT": "PACKET APRS AX25",
    "PAC": "PACTOR",
    "TOR": "AMTOR",
    "THRB": "THROB",
    "CLO": "CLOVER",
    "HELL": "FELDHELL HELLSCHREIBER",
    "DYNAMIC": "VARA VARAC VARAFM",
    "ATV": "DATV",
}


def _mode_of_each(table: dict[str, str]) -> dict[str, str]:
    """Turn a table round, so that each name in it leads to its mode."""
    modes = {}
    for mode, names in table.items():
        for name in names.split():
            if not name.startswith("SCAMP"):
                name = name.replace("_", " ")
            modes[name] = mode
    return modes


_PARENTS = _mode_of_each(_SUBMODES)
_PUNCTUATION = str.maketrans("", "", " -_")
_NAMES = {name.translate(_PUNCTUATION): name for name in (*_SUBMODES, *_OTHER_MODES.split(), *_PARENTS)}
_NAMES |= _mode_of_each(_ALSO_WRITTEN)
# A family followed by a speed or a width that ADIF doesn't list, such as MT63-1000L or CONTESTIA 8/250.
_FAMILY = r"(CONTESTIA|DOMINO|MFSK|MT63|OLIVIA|PACTOR|[BQ]?PSK|Q65|FST4W?|THOR)(?:EX)?[A-E]?[0-9][0-9/A-Z]{0,7}"


def mode_class(mode: str) -> str:
    """The class of a mode as `parse_mode` names it."""
    if mode in MODE_CLASSES:
        return mode
    if mode == "PCW":
        return "CW"
    return "DIGI"


def parse_mode(text: str) -> str | None:
    """The name that a Qso holds for a known mode, however it is written; None for any other word."""
    name = text.strip().upper().translate(_PUNCTUATION)
    if name in _NAMES:
        return _NAMES[name]
    # BPSK31 is ADIF's PSK31.
    if name.startswith("BPSK") and name[1:] in _NAMES:
        return _NAMES[name[1:]]
    family = re.fullmatch(_FAMILY, name)
    if family:
        return _NAMES[family[1]]
    return None
