"""How an action is going, as one picture. It names no hunter, so a manager can pass it on."""

from collections.abc import Mapping

from bot.views.pictures.chart_sheet import Bars, ChartSheet, Figure
from bot.views.pictures.stats_timeline import timeline_of
from bot.views.rule_text.selectors import span_text
from bot.words import Words
from core.jobs.base.hosted_award import Action
from core.jobs.organising.progress import ActionProgress
from core.jobs.organising.statistics import QsoCounts
from core.rules.engine.goals import goals_of
from core.rules.model.award import Award

# A platform shrinks a tall picture, so the lists are kept short.
_MOST_STATIONS = 40
_MOST_OPERATORS = 12
_MOST_BANDS_OR_MODES = 13
_MOST_GOALS = 8


def draw_stats(language: str, action: Action, progress: ActionProgress) -> bytes:
    """A PNG, for an action with at least one QSO. For a worker."""
    say = Words(language)
    award = action.award
    activity = progress.activity
    sheet = ChartSheet()
    sheet.title(say.choose(award.title))
    sheet.note(span_text(say, award, award.window))
    sheet.note(say("stats.source", moment=say.moment(progress.now)))
    sheet.tiles(_totals(say, progress))

    timeline = timeline_of(say, award, activity, progress.now)
    columns = [_figure(say, column.label, column.qsos) for column in timeline.columns]
    sheet.columns(Bars(timeline.title, columns), say.grouped)
    sheet.side_by_side(
        Bars(say("stats.bands"), _with_the_rest(say, activity.by_band, _MOST_BANDS_OR_MODES)),
        Bars(say("stats.modes"), _with_the_rest(say, activity.by_mode, _MOST_BANDS_OR_MODES)),
    )
    _draw_leaders(sheet, say, say("stats.stations"), activity.by_station, _MOST_STATIONS)
    _draw_operators(sheet, say, activity)
    _draw_goals(sheet, say, award, progress.earned.by_goal)
    return sheet.png()


def _figure(say: Words, label: str, value: int) -> Figure:
    return Figure(label, value, say.grouped(value))


def _totals(say: Words, progress: ActionProgress) -> list[Figure]:
    totals = {
        "stats.tile_qsos": progress.activity.qsos,
        "stats.tile_hunters": progress.activity.hunters,
        "stats.tile_countries": progress.activity.countries,
        "stats.tile_earned": progress.earned.hunters,
    }
    return [_figure(say, say(key, count=count), count) for key, count in totals.items()]


def _with_the_rest(say: Words, counts: Mapping[str, int], most: int) -> list[Figure]:
    """In their order. If there are too many, the smallest are added up in a last row."""
    if len(counts) <= most:
        return [_figure(say, name, count) for name, count in counts.items()]
    smallest = sorted(counts, key=lambda name: -counts[name])[most - 1 :]
    figures = [_figure(say, name, count) for name, count in counts.items() if name not in smallest]
    return [*figures, _figure(say, say("stats.rest"), sum(counts[name] for name in smallest))]


def _draw_leaders(sheet: ChartSheet, say: Words, title: str, counts: Mapping[str, int], most: int) -> None:
    names = list(counts)[:most]
    if len(counts) > most:
        title = say("stats.first_of", title=title, shown=most, number=say.grouped(len(counts)))
    sheet.ranking(Bars(title, [_figure(say, name, counts[name]) for name in names]))


def _draw_operators(sheet: ChartSheet, say: Words, activity: QsoCounts) -> None:
    if not activity.by_operator:
        sheet.note(say("stats.no_operators"))
        return
    _draw_leaders(sheet, say, say("stats.operators"), activity.by_operator, _MOST_OPERATORS)
    if unnamed := activity.qsos - sum(activity.by_operator.values()):
        sheet.note(say("stats.without_operator", number=say.grouped(unnamed)))


def _draw_goals(sheet: ChartSheet, say: Words, award: Award, by_goal: Mapping[str, int]) -> None:
    """The levels, stickers and diplomas that somebody has earned. The award itself has its tile."""
    any_region = next(iter(award.regions))
    figures = []
    for goal in goals_of(award, any_region):
        if goal.kind != "award" and goal.key in by_goal:
            figures.append(_figure(say, say.choose(goal.title), by_goal[goal.key]))
    if not figures:
        return
    title = say("stats.goals")
    if len(figures) > _MOST_GOALS:
        title = say("stats.first_of", title=title, shown=_MOST_GOALS, number=len(figures))
        figures.sort(key=lambda figure: -figure.value)
    sheet.ranking(Bars(title, figures[:_MOST_GOALS]))
