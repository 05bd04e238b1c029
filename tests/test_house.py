"""Rules of the house that no linter checks."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from pathlib import Path
from string import Formatter

import pytest

from bot.words import LANGUAGES, LOCALES
from core.rules.loading.catalogue import BUNDLED
from core.rules.model.exchange import fold
from tests.rig import bundled

ROOT = Path(__file__).parents[1]
SOURCES = [path for package in ("bot", "core") for path in (ROOT / package).rglob("*.py")]


def messages(language):
    topics = {
        path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in (LOCALES / language).glob("*.toml")
    }
    return {f"{topic}.{name}": message for topic, table in topics.items() for name, message in table.items()}


def placeholders(message):
    forms = message.values() if isinstance(message, dict) else [message]
    return {name for form in forms for _, name, _, _ in Formatter().parse(form) if name} - {"count"}


def strings_in(path):
    return [
        node.value
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_every_language_has_every_message_with_the_same_facts(language):
    assert {key: placeholders(message) for key, message in messages(language).items()} == {
        key: placeholders(message) for key, message in messages("en").items()
    }


def test_polish_plurals_have_their_three_forms():
    assert [
        key
        for key, message in messages("pl").items()
        if isinstance(message, dict) and not {"one", "few", "other"} <= set(message)
    ] == []


def test_no_language_but_english_has_its_code_or_its_typed_words_in_the_bot():
    foreign = set(LANGUAGES[1:])
    for language in LANGUAGES[1:]:
        for key, words in messages(language).items():
            if key.startswith("typed."):
                foreign.update(fold(words).split())
    assert "jutro" in foreign
    found = [(path.name, text) for path in (ROOT / "bot").rglob("*.py") for text in strings_in(path)]
    assert [(name, text) for name, text in found if fold(text) in foreign] == []


def test_a_new_folder_is_a_new_language(tmp_path):
    shutil.copytree(ROOT / "bot", tmp_path / "bot")
    czech = shutil.copytree(LOCALES / "en", tmp_path / "bot" / "locales" / "cs")
    typed = czech / "typed.toml"
    typed.write_text(typed.read_text(encoding="utf-8").replace('"tomorrow"', '"zítra"'), encoding="utf-8")
    script = (
        "from bot.words import LANGUAGES, language_of; from bot.commands.typed.words import meaning_of;"
        "print(*LANGUAGES[:2], language_of('cs-CZ'), meaning_of('Zitra', 'today', 'tomorrow'))"
    )
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert ran.stdout.split() == ["en", "cs", "cs", "tomorrow"]


@pytest.mark.parametrize("folder", ["commands", "views"])
def test_only_jobs_reach_for_the_database(folder):
    pattern = re.compile(r"core\.(db|read|transaction)\b|workers\.read\b|store\.(database|sqlite)")
    assert pattern.search((ROOT / "core/jobs/people/own_results.py").read_text(encoding="utf-8"))
    paths = (ROOT / "bot" / folder).rglob("*.py")
    assert [path.name for path in paths if pattern.search(path.read_text(encoding="utf-8"))] == []


def test_every_key_in_the_source_has_a_message():
    known = messages("en")
    topics = "|".join({key.split(".")[0] for key in known})
    used = {text for path in SOURCES for text in strings_in(path) if re.fullmatch(rf"({topics})\.[a-z_]*[a-z]", text)}
    assert len(used) > 200
    static_files = {path.name for path in (ROOT / "bot/views/site/static").iterdir()}
    assert used - set(known) - static_files == set()


def test_no_award_is_named_in_the_code():
    names = {
        name for action in bundled().values() for name in (action.id.split("-")[0], *action.award.event_stations.calls)
    } - {"pip"}
    pattern = re.compile(rf"\b({'|'.join(names)}|pip-2019)\b", re.IGNORECASE)
    assert pattern.search((BUNDLED / "pip-2019.toml").read_text(encoding="utf-8"))
    assert [
        path.name for path in (*SOURCES, *LOCALES.rglob("*.toml")) if pattern.search(path.read_text(encoding="utf-8"))
    ] == []


def test_all_the_sql_is_in_the_store():
    with_sql = {
        path.parent
        for path in SOURCES
        if any(re.search(r"\b(SELECT|INSERT|UPDATE|DELETE|PRAGMA) ", text) for text in strings_in(path))
    }
    assert {folder.relative_to(ROOT).parts[:2] for folder in with_sql} == {("core", "store")}


def test_the_docs_link_only_to_what_exists():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        (page, link)
        for page in pages
        for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_no_two_public_classes_share_a_name():
    names = Counter(
        node.name
        for path in SOURCES
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert len(names) > 200
    assert [name for name, count in names.items() if count > 1] == []
