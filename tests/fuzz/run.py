"""Coverage-guided fuzzing of the log readers. Needs `pip install atheris`.

    python -m tests.fuzz.run adi|cabrillo|table|adx|archive [-max_total_time=300] [other libFuzzer options]

Turn each finding into a case in tests/logs.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["core"]):
    import core.logs.adx
    import core.logs.archives
    import core.logs.cabrillo
    import core.logs.tables.delimited  # noqa: F401 - the readers load late, which would leave them uninstrumented
    from tests.fuzz.checks import check_adi_readers_agree, check_any_file

FORMS = Path(__file__).parents[1] / "logs" / "forms"
SEEDS = {"adi": "*.adi", "cabrillo": "cabrillo*", "table": "*.csv", "adx": "*.adx", "archive": "log.*z*"}
# Patterns hide their keywords from the fuzzer's coverage.
KEYWORDS = (
    "<EOR> <EOH> <QTH:9> <NOTES:20> <SWL:1>Y <SUBMODE:3>FT4 <FREQ:4>7144 <TIME_OFF:4> <PGA:4> <OPERATOR:8>SP9-1234 // "
    "DownloadInBox QSO: X-QSO: CATEGORY:SWL SP9-1234 JO90XB 1.2G V2, 03/04/2019 13/04/19 45458 0.5208 12.30 +02:00 "
    "Korespondent Freq Notes \\x22 \\xc5\\x84 &amp; <![CDATA[ ]]> <RECORD> </RECORD> <!DOCTYPE"
)


def check_adi(data: bytes) -> None:
    check_any_file(data)
    check_adi_readers_agree(data)


def main(reader: str, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        corpus, keywords = Path(folder, "corpus"), Path(folder, "keywords")
        corpus.mkdir()
        for seed in FORMS.glob(SEEDS[reader]):
            shutil.copy(seed, corpus)
        keywords.write_text("".join(f'"{word}"\n' for word in KEYWORDS.split()))
        arguments = [sys.argv[0], str(corpus), f"-dict={keywords}", "-max_len=2000", "-timeout=5", *options]
        atheris.Setup(arguments, check_adi if reader == "adi" else check_any_file)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
