"""The routes. Their answers are shaped by what each logger takes for success; docs/loggers.md lists them."""

import asyncio
import json
from collections.abc import Awaitable
from http import HTTPStatus
from typing import Any

from aiohttp import web

from bot.adapters.allowance import Allowance
from bot.adapters.http_server import client_of
from bot.adapters.logger_api.bodies import bridge_post, cloudlog_post
from bot.words import Words
from core.jobs.base.context import Core
from core.jobs.logbook.feeds import receiving
from core.jobs.logbook.feeds.own_call import station_ids
from core.jobs.logbook.feeds.receiving import Receipt, Sent
from core.jobs.people import keys
from core.refusal import Refusal
from core.store.database import StorageFailure
from core.store.logbook.logger_keys import KeyHolder

# An account may send a lifetime's log at once, and then ten times a contest station's rate.
_RECORDS_AT_ONCE = 100_000
_RECORDS_A_SECOND = 20
_WRONG_KEYS_AT_ONCE = 30
_WRONG_KEYS_A_SECOND = 0.1
_WRONG_KEY_PAUSE_SECONDS = 1.0
_BYTES_A_RECORD = 500  # a body counts as at least so many records, whatever is found in it
_MOST_MESSAGES = 10
# Loggers join the address and the path carelessly: with or without index.php, and with slashes to spare.
_PATH = r"/{prefix:/*(?:index\.php/+)*api/+}{call:.*}"
_ENGLISH = Words("en")


class _WrongKey(Exception):
    pass


class _TryLater(Refusal):
    """It is answered with 503 and never 429, after which WaveLogGate would drop the QSO."""


class LoggerApi:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._records = Allowance(_RECORDS_AT_ONCE, _RECORDS_A_SECOND)
        self._wrong_keys = Allowance(_WRONG_KEYS_AT_ONCE, _WRONG_KEYS_A_SECOND)

    def routes(self) -> list[web.RouteDef]:
        return [web.get(_PATH, self._answer), web.post(_PATH, self._answer)]

    async def _answer(self, request: web.Request) -> web.Response:
        try:
            return await self._dispatch(request)
        except _WrongKey:
            return _failed(HTTPStatus.UNAUTHORIZED, Refusal("live.wrong_key"))
        except (_TryLater, StorageFailure) as refusal:
            return _failed(HTTPStatus.SERVICE_UNAVAILABLE, refusal)
        except Refusal as refusal:
            return _failed(HTTPStatus.BAD_REQUEST, refusal)

    def _dispatch(self, request: web.Request) -> Awaitable[web.Response]:
        parts = [part for part in request.match_info["call"].split("/") if part]
        match request.method, parts:
            case _, ["auth", key]:
                return self._auth(request, key)
            case _, ["check_auth", key]:
                return self._check_auth(request, key)
            case _, ["station_info", key]:
                return self._station_info(request, key)
            case "POST", ["qso"] | ["qso", "false"]:
                return self._qso(request, is_test=False)
            case "POST", ["qso", "true"]:
                return self._qso(request, is_test=True)
            case "POST", ["radio"]:
                return self._radio(request)
            case "POST", ["bridge"]:
                return self._bridge(request)
        raise web.HTTPNotFound(text=_failure_text(Refusal("live.no_such_route")), content_type="application/json")

    async def _holder_of(self, request: web.Request, key: str) -> KeyHolder:
        """A good key always passes, so that nobody can shut out a station which shares his address."""
        if holder := await keys.holder_of(self._core, key):
            return holder
        client = client_of(request)
        if self._wrong_keys.is_spent(client):
            await asyncio.sleep(_WRONG_KEY_PAUSE_SECONDS)
            raise _TryLater("live.too_many_wrong_keys")
        self._wrong_keys.spend(client)
        raise _WrongKey

    async def _auth(self, request: web.Request, key: str) -> web.Response:
        """Always 200, and no white space, since loggers look for these very strings."""
        try:
            await self._holder_of(request, key)
        except _WrongKey:
            return web.Response(text="<auth><message>Key not found</message></auth>", content_type="text/xml")
        return web.Response(text="<auth><status>Valid</status><rights>rw</rights></auth>", content_type="text/xml")

    async def _check_auth(self, request: web.Request, key: str) -> web.Response:
        await self._holder_of(request, key)
        return web.json_response({"status": "valid", "rights": "rw"})

    async def _station_info(self, request: web.Request, key: str) -> web.Response:
        stations = []
        for station_id, call in station_ids(await self._holder_of(request, key)).items():
            names = {"station_id": station_id, "station_profile_name": call, "station_callsign": call}
            stations.append(names | {"station_gridsquare": "", "station_active": "1"})
        return web.json_response(stations)

    async def _radio(self, request: web.Request) -> web.Response:
        """It shows tuning, not being on the air, so it is only acknowledged."""
        await self._holder_of(request, cloudlog_post(await request.read()).key)
        return web.json_response({"status": "success"})

    async def _qso(self, request: web.Request, *, is_test: bool) -> web.Response:
        """A record that can't be used is 201 too: any refusal ends QLog's upload, and the sender hears in chat."""
        post = cloudlog_post(await request.read())
        holder = await self._holder_of(request, post.key)
        answer: dict[str, Any] = {"status": "created", "type": "adif", "string": "", "adif_count": 0}
        answer |= {"adif_errors": 0, "messages": []}
        if not is_test:
            receipt = await self._take(request, holder, post.key, [Sent(None, post.adif)], post.station_id)
            say = Words(holder.user.language)
            answer["adif_count"] = len(receipt.changes)
            answer["adif_errors"] = len(receipt.problems)
            answer["messages"] = [say.refusal(problem.cause) for problem in receipt.problems[:_MOST_MESSAGES]]
        return web.json_response(answer, status=HTTPStatus.CREATED)

    async def _bridge(self, request: web.Request) -> web.Response:
        post = bridge_post(await request.read())
        holder = await self._holder_of(request, post.key)
        receipt = await self._take(request, holder, post.key, post.changes)
        say = Words(holder.user.language)
        causes = {problem.number: problem.cause for problem in receipt.problems}
        problems = [{"change": number, "reason": say.refusal(cause)} for number, cause in causes.items()]
        return web.json_response({"status": "created", "problems": problems}, status=HTTPStatus.CREATED)

    async def _take(
        self, request: web.Request, holder: KeyHolder, key: str, sent: list[Sent], station_id: str = ""
    ) -> Receipt:
        account = holder.user.account
        if self._records.is_spent(account):
            raise _TryLater("live.too_fast")
        # A part is paid beforehand, so that many requests at once can't all slip under the limit.
        by_size = len(await request.read()) // _BYTES_A_RECORD + 1
        self._records.spend(account, by_size)
        receipt = await receiving.examine(self._core, holder, sent, station_id)
        self._records.spend(account, max(len(receipt.changes) + len(receipt.problems) - by_size, 0))
        await receiving.keep(self._core, holder, key, receipt)
        return receipt


def _failure_text(cause: Refusal) -> str:
    """No reason may have the word "created" in it, which GridTracker takes for success."""
    return json.dumps({"status": "failed", "reason": _ENGLISH.refusal(cause)})


def _failed(status: HTTPStatus, cause: Refusal) -> web.Response:
    return web.json_response(text=_failure_text(cause), status=status)
