"""All the checks in turn. One that fails doesn't keep the others from running."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from bot.doctor import local
from bot.doctor.address import address_findings
from bot.doctor.finding import Finding, bad, good, note, refused
from bot.doctor.tokens import discord_finding, telegram_finding
from bot.logging_setup import Redacting, start_logging
from bot.settings import Reading, Settings, read_settings
from bot.words import Words
from core import __version__
from core.jobs.base.context import Clock
from core.radio.moments import utc_date
from core.refusal import Refusal
from core.store.inspection import Inspection, inspect_database

_NETWORK_SECONDS = 15.0  # for each address
_DATABASE_SECONDS = 1800.0
_LONGEST_LINE = 600  # a proxy's error page may be quoted in one


class _Report:
    """Prints each finding as it comes, with no token in it."""

    def __init__(self, say: Words, tokens: Iterable[str], show: Callable[[str], None]) -> None:
        self.problems = 0
        self._say = say
        self._redacting = Redacting(tokens)
        self._show = show

    def add(self, *findings: Finding) -> None:
        for finding in findings:
            if finding.verdict == "bad":
                self.problems += 1
            text = self._redacting.redact(self._say(finding.key, **finding.facts))
            label = self._say(f"doctor.label_{finding.verdict}")
            self._show(f"{label:<8}{' '.join(text.splitlines())[:_LONGEST_LINE]}")

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """Whatever ends a check is a finding too."""
        try:
            yield
        except Refusal as refusal:
            self.add(refused(refusal))
        except Exception as error:
            self.add(bad("doctor.check_failed", cause=f"{type(error).__name__}: {error}"))


async def check_up(say: Words, at: float | None, show: Callable[[str], None]) -> bool:
    """False if anything is wrong."""
    reading = read_settings()
    settings = reading.settings
    start_logging(settings.tokens, logging.WARNING)
    report = _Report(say, settings.tokens, show)

    report.add(good("doctor.version", version=__version__))
    report.add(*local.settings_findings(reading))
    report.add(local.sqlite_finding())
    inspection = None
    with report.going_on():
        inspection = _check_database(settings, report)
    with report.going_on():
        report.add(*local.disk_findings(settings.db.absolute()))
    with report.going_on():
        report.add(local.backup_finding(settings, say))
    with report.going_on():
        report.add(local.country_finding(settings, inspection, utc_date(Clock(at)()), say))
    with report.going_on():
        report.add(*local.award_findings(settings, say))
    await _check_network(reading, report)

    show("")
    if report.problems:
        show(say("doctor.problems", count=report.problems))
    else:
        show(say("doctor.all_well"))
    return not report.problems


def _check_database(settings: Settings, report: _Report) -> Inspection | None:
    """None if there is none yet."""
    path = settings.db.absolute()
    inspection = None
    if path.exists():
        inspection = inspect_database(path, _DATABASE_SECONDS)
    report.add(local.database_finding(path, inspection))
    if not settings.owners and not (inspection and inspection.has_owner):
        report.add(note("doctor.no_owner"))
    return inspection


async def _check_network(reading: Reading, report: _Report) -> None:
    """A token whose server is badly named isn't tried, or it would go to the real platform instead."""
    settings = reading.settings
    if settings.telegram_token and "telegram_api" not in reading.bad_fields:
        with report.going_on():
            report.add(await telegram_finding(settings.telegram_token.get_secret_value(), settings, _NETWORK_SECONDS))
    if settings.discord_token and not reading.bad_fields & {"discord_api", "discord_gateway"}:
        with report.going_on():
            report.add(await discord_finding(settings.discord_token.get_secret_value(), settings, _NETWORK_SECONDS))
    if not reading.bad_fields & {"http", "url"}:
        with report.going_on():
            report.add(*await address_findings(settings, _NETWORK_SECONDS))
