"""Every language's words are understood, whatever the user's own language is."""

import pytest


@pytest.mark.parametrize("language", ["en", "pl"])
@pytest.mark.parametrize(
    ("polish", "english"),
    [
        ("/active JUTRO", "/active tomorrow"),
        ("/active dziś", "/active today"),
        ("/active wczoraj", "/active yesterday"),
        ("/watch wyłącz", "/watch stop"),
        ("/watch wlacz wszystko cisza 22-7 Warszawa", "/watch on all quiet 22-7 Europe/Warsaw"),
        ("/watch zawsze", "/watch always"),
        ("/ranking otton klub", "/ranking otton club"),
        ("/ranking otton pierwsi", "/ranking otton first"),
        ("/ranking otton stacje", "/ranking otton stations"),
        ("/ranking otton nasłuchowcy", "/ranking otton listeners"),
        ("/call usuń SP9XYZ", "/call remove SP9XYZ"),
        ("/link tak", "/link yes"),
        ("/forgetme nie", "/forgetme no"),
    ],
)
async def test_a_polish_word_does_what_the_english_one_does(rig, language, polish, english):
    ann = rig.person("Ann", language=language)
    assert await ann.say(polish) == await ann.say(english)
