"""The table of commands, and the buttons that are made from it."""

import ast
import subprocess
import sys

from bot.command_table import RULES
from bot.commands.organiser.manage import ALL_VERBS
from tests.test_house import SOURCES


def test_every_row_has_its_function_once_the_commands_are_imported():
    script = "import bot.commands.table, bot.command_table as t; print(*sorted(t.ROWS.keys() - t._FUNCTIONS.keys()))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"


def test_a_line_leaves_out_what_is_missing_and_keeps_a_zero():
    assert RULES.line(None, "otton-2024", "").plus(0) == "rules otton-2024 0"


def test_every_verb_in_a_button_is_one_that_manage_knows():
    verbs = {
        node.args[0].value
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "MANAGE.line" and node.args
        if isinstance(node.args[0], ast.Constant)
    }
    assert len(verbs) > 20
    assert verbs <= set(ALL_VERBS)
