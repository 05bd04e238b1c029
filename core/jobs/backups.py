"""A copy of the database each day, of which a few are kept.

A copy is named for its UTC day, and the names are all the state there is. So however often the bot is started, it
makes one a day.
"""

import asyncio
import logging
import re
import shutil
import time
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from core.jobs.base.context import Core
from core.radio.moments import utc_date
from core.refusal import Refusal
from core.store.sqlite.database_file import back_up

MOST_COPIES = 5
MOST_DAYS = 30  # docs/privacy.md promises this
SPARE_BYTES = 200 << 20
_FIRST_WAIT_SECONDS = 60  # a start has work of its own, and a Raspberry Pi may not know the date yet
_LOOK_SECONDS = 600
_PART = "backup"
log = logging.getLogger(__name__)


class BackupFile(NamedTuple):
    day: date
    path: Path


class BackupFolder:
    """The daily copies of one database. It never touches a file of another name."""

    def __init__(self, database: Path, path: Path) -> None:
        self.path = path
        self._database = database
        self._prefix = f"{database.stem}-daily-"

    def path_for(self, day: date) -> Path:
        return self.path / f"{self._prefix}{day.isoformat()}.db"

    def copies(self) -> list[BackupFile]:
        """The oldest first."""
        return self._files_ending(r"\.db")

    def delete_unfinished(self) -> None:
        for unfinished in self._files_ending(r"\.db\.partial(-journal)?"):
            unfinished.path.unlink()

    def make_room(self) -> None:
        """Older copies give way to a new one, but never the latest, and none of them in vain."""
        self.path.mkdir(mode=0o700, exist_ok=True)  # not its parents: they may be a drive that isn't plugged in
        # Room for the copy, and after it for the database to double.
        needed = 2 * self._database.stat().st_size + SPARE_BYTES
        free = shutil.disk_usage(self.path).free
        giving_way = []
        for copy in self.copies()[:-1]:
            if free < needed:
                giving_way.append(copy)
                free += copy.path.stat().st_size
        if free < needed:
            raise Refusal("trouble.backup_no_room", path=str(self.path), megabytes=((needed - free) >> 20) + 1)
        for copy in giving_way:
            copy.path.unlink()

    def delete_old(self, today: date) -> None:
        """A copy from a later day is left alone, since it is the clock that is wrong."""
        copies = [copy for copy in self.copies() if copy.day <= today]
        latest = copies[-MOST_COPIES:]
        for copy in copies:
            if copy not in latest or (today - copy.day).days >= MOST_DAYS:
                copy.path.unlink()

    def _files_ending(self, ending: str) -> list[BackupFile]:
        if not self.path.is_dir():
            return []
        pattern = re.compile(re.escape(self._prefix) + "([0-9]{4}-[0-9]{2}-[0-9]{2})" + ending)
        found = []
        for path in self.path.iterdir():
            if named := pattern.fullmatch(path.name):
                with suppress(ValueError):  # no such day
                    found.append(BackupFile(date.fromisoformat(named[1]), path))
        return sorted(found)


def usual_folder(database: Path) -> Path:
    return database.with_name(f"{database.name}.backups")


async def keep_backing_up(core: Core, folder: Path | None) -> None:
    """Runs until it is cancelled. With no folder it makes no copies, but still deletes the old ones."""
    await asyncio.sleep(_FIRST_WAIT_SECONDS)
    while True:
        await tend_backups(core, folder, utc_date(time.time()))  # the real day, also when --at has set the clock
        await asyncio.sleep(_LOOK_SECONDS)


async def tend_backups(core: Core, folder: Path | None, today: date) -> None:
    database = core.db.path
    tended = [BackupFolder(database, usual_folder(database))]
    try:
        try:
            if folder:
                chosen = BackupFolder(database, folder)
                tended.append(chosen)
                await _copy_if_due(core, chosen, today)
        finally:
            # Also after a failure, or a forgotten user would stay for as long as that lasts.
            for one in tended:
                await asyncio.to_thread(one.delete_old, today)
                await asyncio.to_thread(one.delete_unfinished)
    except (Refusal, OSError) as error:
        log.error("The daily backup failed: %s", error)
        core.troubles.failing(_PART, _cause_of(error, tended[-1].path))
    else:
        core.troubles.working(_PART)


async def _copy_if_due(core: Core, folder: BackupFolder, today: date) -> None:
    """The folder may be on a slow drive, so even a look at it is left to a thread."""
    copy = folder.path_for(today)
    if await asyncio.to_thread(copy.exists):
        return
    await asyncio.to_thread(folder.delete_unfinished)
    await asyncio.to_thread(folder.make_room)
    await core.workers.bulk.run(back_up, core.db.path, copy)  # a process, which gives its memory back
    log.info("Saved the daily backup as %s", copy)


def _cause_of(error: Refusal | OSError, folder: Path) -> Refusal:
    if isinstance(error, OSError):
        return Refusal("trouble.backup_fails", path=str(folder), cause=error.strerror)
    if error.key == "trouble.backup_no_room":
        return error
    return Refusal("trouble.backup_fails", path=str(folder), cause=error.facts.get("cause", error))
