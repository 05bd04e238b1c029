"""One bot a database and one bridge a queue, also where the other is of an earlier release."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Each takes its lock in the folder that it is given, or fails.
BOT = """
from core.store.sqlite.database_file import only_instance
held = only_instance(folder / "bot.db")
held.__enter__()
"""
EARLIER_BOT = """
import sqlite3
held = sqlite3.connect(folder / "bot.db.lock", timeout=0.5, isolation_level=None)
held.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
"""
BRIDGE = """
from bot.bridge.journal import Journal
held = Journal(folder)
"""
EARLIER_BRIDGE = """
held = (folder / "lock").open("ab")
if sys.platform == "win32":
    import msvcrt
    msvcrt.locking(held.fileno(), msvcrt.LK_NBLCK, 1)
else:
    import fcntl
    fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
"""


@contextmanager
def running(taking, folder):
    """Gives the first line that the process prints, and kills it afterwards."""
    script = (
        "import pathlib, sys\n"
        "sys.excepthook = lambda kind, error, _: print(kind.__name__, error)\n"
        f"folder = pathlib.Path(sys.argv[1])\n{taking}\nprint('held', flush=True)\ninput()"
    )
    command = [sys.executable, "-c", script, str(folder)]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("first", "second", "refusal"),
    [
        pytest.param(BOT, BOT, "setup.second_instance", id="two bots"),
        pytest.param(EARLIER_BOT, BOT, "setup.second_instance", id="an earlier bot first"),
        pytest.param(BOT, EARLIER_BOT, "database is locked", id="an earlier bot second"),
        pytest.param(BRIDGE, BRIDGE, "bridge.second_bridge", id="two bridges"),
        pytest.param(EARLIER_BRIDGE, BRIDGE, "bridge.second_bridge", id="an earlier bridge first"),
        pytest.param(BRIDGE, EARLIER_BRIDGE, "Error [Errno", id="an earlier bridge second"),
    ],
)
def test_a_second_process_is_shut_out_until_the_first_is_killed(first, second, refusal, tmp_path):
    with running(first, tmp_path) as said:
        assert said == "held"
        with running(second, tmp_path) as said:
            assert refusal in said
    with running(second, tmp_path) as said:
        assert said == "held"
