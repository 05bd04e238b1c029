"""Fixtures for all the tests."""

import os

import pytest
from hypothesis import settings

from core.jobs.workers import Workers

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _no_settings_of_the_developer(monkeypatch, tmp_path):
    """Neither a real token in the environment nor a .env in the checkout may reach a test."""
    for name in [name for name in os.environ if name.startswith(("AWARDBOT_", "LC_", "LANG"))]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def workers():
    """Real worker processes, shared because they take a moment to start."""
    shared = Workers()
    yield shared
    shared.stop(wait=True)
