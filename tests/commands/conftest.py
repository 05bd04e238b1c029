import pytest

from tests.rig import Rig


@pytest.fixture
async def rig(tmp_path, workers):
    """The bot with its bundled awards, twelve days before otton-2024 ends."""
    async with Rig(tmp_path / "bot.db", workers, "2024-06-20 12:00").running() as running:
        yield running


@pytest.fixture
def ann(rig):
    return rig.person("Ann")


@pytest.fixture
def bob(rig):
    return rig.person("Bob")
