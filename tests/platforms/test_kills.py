"""A few rounds of kills.py, and proof that each of its checks notices what it is there for."""

import sqlite3
from contextlib import closing

from tests.platforms.kills import played


async def test_nothing_is_lost_to_kills_and_each_kind_of_loss_would_be_noticed():
    async with played(seed=7, rounds=3) as series:
        assert await series.check() == []

        async def notices(sign):
            return any(sign in finding for finding in await series.check())

        def spoil(script):
            with closing(sqlite3.connect(series.bot.db)) as connection:
                connection.executescript(script)

        telegram = series.bot.fakes[0]
        telegram.sent = [sent for sent in telegram.sent if "Congratulations" not in sent.text]
        assert await notices("was congratulated 0 times")
        telegram.sent = []
        assert await notices("got no answer")
        series.bot.log += telegram.token
        assert await notices("is in the log")
        spoil("UPDATE standings SET points = '7'")
        assert await notices("standings differ")
        spoil("INSERT INTO uploads SELECT NULL, user, state, name, sent_at, records, data FROM uploads")
        assert await notices("is stored as")
        spoil("UPDATE uploads SET user = 1000000")
        assert await notices("damaged")
