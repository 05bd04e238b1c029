"""The site on a rig, an action to show on it, and a visitor who comes over loopback."""

import re
from contextlib import aclosing, asynccontextmanager
from html import unescape
from types import SimpleNamespace

import aiohttp
from yarl import URL

from bot.adapters.http_server import serving
from bot.adapters.logger_api.routes import LoggerApi
from bot.adapters.web.routes import Site
from bot.commands.base.turn import Identity
from bot.settings import ListenAddress

OTTON = "/a/otton-2024"


class Shown(str):
    """A page's words, with the response's parts."""

    def __new__(cls, response, body):
        html = body.decode(errors="replace")
        words = unescape(re.sub(r"<[^>]*>", " ", html))
        self = super().__new__(cls, " ".join(words.split()))
        self.status, self.headers, self.html, self.body = response.status, response.headers, html, body
        return self


class Visitor:
    def __init__(self, session, url):
        self.session, self.url = session, url

    async def get(self, path, headers=None):
        async with self.session.get(URL(self.url + path, encoded=True), headers=headers) as response:
            return Shown(response, await response.read())

    async def json(self, path):
        async with self.session.get(self.url + path) as response:
            return await response.json()

    async def diploma(self, call, name="", award=OTTON, headers=None):
        form = {"call": call, "name": name}
        async with self.session.post(f"{self.url}{award}/diploma", data=form, headers=headers) as response:
            return Shown(response, await response.read())


def telegram_bot():
    """As much of an adapter as the site reads."""
    link = "https://t.me/club_bot"
    identity = Identity("t.me/club_bot", f"{link}?start=v_", f"{link}?start=")
    return SimpleNamespace(name="telegram", chat_link=link, app=SimpleNamespace(identity=identity))


@asynccontextmanager
async def site_on(rig):
    site = Site(rig.core, [telegram_bot()])
    routes = [*LoggerApi(rig.core).routes(), *site.routes()]
    async with (
        aclosing(site),
        serving(ListenAddress("127.0.0.1", 0), routes) as port,
        aiohttp.ClientSession() as session,
    ):
        rig.core.public_url = rig.core.site_url = f"http://127.0.0.1:{port}"
        yield Visitor(session, rig.core.site_url)


async def run_otton(rig, manager):
    """By the regulation SP9XYZ has 300 + 600 + 100 = 1,000 of 900, DL1ABC 300 of 900, and SP5AAA 100."""
    chojna = await rig.appoint("Operator", "otton", "SP900CPZ")
    await chojna.log(
        "SP900CPZ",
        "SP9XYZ 40m SSB 2024-06-06 10:17",
        "DL1ABC 40m SSB 2024-06-06 10:23",
        "SP9XYZ 80m CW 2024-06-15 19:41",
    )
    stargard = await rig.appoint("Other", "otton", "HF1OTTON")
    await stargard.log("HF1OTTON", "SP9XYZ 20m FT8 2024-06-17 08:09", "SP5AAA 20m FT8 2024-06-17 08:13")
    await manager.say("/manage publish otton")
    return chojna
