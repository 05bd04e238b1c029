"""Fetching a user's file: from Telegram, or from the disk of a self-hosted Bot API server."""

import asyncio
import logging
from pathlib import Path
from urllib.parse import quote

from telegram import Bot

from bot.adapters.telegram.messages import UnknownTokenOrFile, translated_errors
from bot.commands.base.turn import too_big
from bot.platform import Rejected, TryLater, Unreachable, persistently
from core.logs.limits import MAX_RECEIVED
from core.refusal import Refusal

PUBLIC_API = "https://api.telegram.org"
_DOWNLOAD_SECONDS = 60
log = logging.getLogger(__name__)


def is_self_hosted(bot: Bot) -> bool:
    """Only AWARDBOT_TELEGRAM_API can make it so."""
    return not bot.base_url.startswith(f"{PUBLIC_API}/")


async def read_file(bot: Bot, file_id: str) -> bytes:
    """Raises a Refusal if the file can't be had."""
    try:
        return await _fetch(bot, file_id)
    except (Rejected, Unreachable, TryLater) as error:
        if "too big" in str(error).lower():
            raise too_big() from None
        raise Refusal("upload.send_again") from None


async def _fetch(bot: Bot, file_id: str) -> bytes:
    path = await persistently(lambda: _path_of(bot, file_id), most=5)
    advice = "Start it with --local, on this computer"
    if is_self_hosted(bot) and _is_in_the_bots_folder(bot, Path(path)):
        try:
            return await asyncio.to_thread(_read_from_disk, Path(path))
        except OSError as error:  # a web server in front of it may still serve the file
            advice = f"Let the bot read its folder, at the same path ({error})"
    try:
        return await persistently(lambda: _download(bot, path), most=5)
    except UnknownTokenOrFile:
        if not is_self_hosted(bot):
            raise
        log.error("The Bot API server in AWARDBOT_TELEGRAM_API doesn't hand over files. %s", advice)
        raise Refusal("platforms.server_keeps_file") from None


async def _path_of(bot: Bot, file_id: str) -> str:
    """As the server gave it. The library puts the download address before any path that isn't on this disk."""
    with translated_errors():
        file = await bot.get_file(file_id, read_timeout=_DOWNLOAD_SECONDS)
    if not file.file_path:
        raise Rejected("the file has no path")
    return file.file_path.removeprefix(f"{bot.base_file_url}/")


def _is_in_the_bots_folder(bot: Bot, path: Path) -> bool:
    """The server names that folder after the token, with another sign for the colon on Windows."""
    _, _, secret = bot.token.partition(":")
    if not path.is_absolute() or ".." in path.parts:
        return False
    return any(secret in folder for folder in path.parent.parts)


def _read_from_disk(path: Path) -> bytes:
    """Such a server has no size limit. One byte over ours is enough to have the file refused."""
    with path.open("rb") as file:
        return file.read(MAX_RECEIVED + 1)


async def _download(bot: Bot, path: str) -> bytes:
    """By its full address, since the library would read any file on this disk that a bare path names."""
    with translated_errors():
        return await bot.request.retrieve(f"{bot.base_file_url}/{quote(path)}", read_timeout=_DOWNLOAD_SECONDS)
