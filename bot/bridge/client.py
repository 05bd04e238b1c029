"""The bridge's side of `POST /api/bridge`, as docs/bridge.md describes it."""

import json
import re
from collections.abc import Iterable
from http import HTTPStatus
from typing import Any

import aiohttp
from yarl import URL

from bot.bridge.change import Change
from bot.bridge.console import without_key
from bot.bridge.records import as_adif
from core.refusal import Refusal

_MAX_CHANGES = 200
_MAX_BYTES = 900_000  # of changes, which leaves room in 1 MB for the rest
_MAX_KEY = 200
_MAX_ANSWER = 1 << 20
_TIMEOUT = aiohttp.ClientTimeout(total=60, connect=10)
# What a user may copy along with the bot's address from another logger's settings.
_API_PATH = re.compile(r"(/index\.php)?(/api(/qso|/bridge)?)?/*$")
_LATER = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


class WrongKey(Refusal):
    """Trying again soon won't help."""


def checked_key(text: str) -> str:
    key = text.strip()
    if not key or len(key) > _MAX_KEY or not key.isprintable():
        raise Refusal("bridge.not_a_key")
    return key


def checked_address(text: str, key: str) -> URL:
    """The bot's address. A refusal doesn't quote it, since the key may have been put in its place."""
    try:
        url = URL(text.strip())
        (url.raw_host or "").encode("idna")  # as connecting will, which fails on a name such as bot..example
    except ValueError:
        raise Refusal("bridge.not_an_address") from None
    is_web_address = url.scheme in ("http", "https") and url.host
    holds_more = url.user or url.password or url.query_string or without_key(text, key) != text
    if not is_web_address or holds_more:
        raise Refusal("bridge.not_an_address")
    return url.with_path(_API_PATH.sub("", url.path, count=1))


def how_many_fit(changes: Iterable[Change]) -> int:
    """How many of these, from the first on, one request can hold."""
    count = 0
    size = 0
    for change in changes:
        size += len(_encode(_as_json(change)))
        if count == _MAX_CHANGES or size > _MAX_BYTES:
            break
        count += 1
    return count


class ApiClient:
    def __init__(self, session: aiohttp.ClientSession, address: URL, key: str) -> None:
        self.address = address
        self._session = session
        self._key = key

    async def send(self, changes: list[Change]) -> dict[int, str]:
        """Why the bot couldn't use some of them, by their index. A refusal means that all must be sent again."""
        body = _encode({"key": self._key, "changes": [_as_json(change) for change in changes]})
        try:
            async with self._session.post(
                self.address / "api" / "bridge",
                data=body,
                headers={"Content-Type": "application/json"},
                allow_redirects=False,  # a redirect would take the key to an address that the user never gave
                timeout=_TIMEOUT,
            ) as response:
                answer = await _answer_in(response)
        except aiohttp.ClientConnectorCertificateError:
            raise Refusal("bridge.bad_certificate", url=self.address) from None
        except aiohttp.ClientSSLError:
            raise Refusal("bridge.no_https", url=self.address) from None
        except (aiohttp.ClientError, OSError):
            raise Refusal("bridge.no_answer", url=self.address) from None
        # A hotel's login page also answers 200, so only the bot's own words count.
        if response.status == HTTPStatus.CREATED and answer.get("status") == "created":
            return _problems_in(answer)
        raise self._refusal(response, answer)

    def _refusal(self, response: aiohttp.ClientResponse, answer: dict[str, Any]) -> Refusal:
        status = response.status
        is_from_bot = answer.get("status") == "failed"
        if status == HTTPStatus.UNAUTHORIZED and is_from_bot:
            return WrongKey("bridge.wrong_key")
        if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status in _LATER:
            return Refusal("bridge.bot_busy", status=status)
        if "Location" in response.headers:
            elsewhere = response.headers["Location"].removesuffix("/api/bridge")
            return Refusal("bridge.moved", url=self.address, elsewhere=elsewhere)
        if is_from_bot:
            return Refusal("bridge.bot_refuses", reason=str(answer.get("reason", status)))
        return Refusal("bridge.not_the_bot", url=self.address, status=status)


def _as_json(change: Change) -> dict[str, object]:
    fields: dict[str, object] = {"op": "delete", "id": change.id}
    if change.action != "deleted":
        fields |= {"op": "put", "adif": as_adif(change.record)}
    if change.was:
        fields["was"] = change.was
    return fields


def _encode(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode()


async def _answer_in(response: aiohttp.ClientResponse) -> dict[str, Any]:
    """Empty if the body is no JSON object."""
    body = b""
    async for piece in response.content.iter_any():
        body += piece
        if len(body) > _MAX_ANSWER:
            return {}
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        return {}
    if isinstance(answer, dict):
        return answer
    return {}


def _problems_in(answer: dict[str, Any]) -> dict[int, str]:
    problems = answer.get("problems")
    if not isinstance(problems, list):
        return {}
    reasons = {}
    for problem in problems:
        if isinstance(problem, dict) and isinstance(problem.get("change"), int):
            reasons[problem["change"]] = str(problem.get("reason", ""))
    return reasons
