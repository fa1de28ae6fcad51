"""Load from insoles and shin sensors: an athlete's by day and by week, and a squad's in one week."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from gaitcore.figures.base import LEG_COLOURS, NEUTRAL, Figure, Plot, axis, figure
from gaitcore.results import Table
from gaitcore.symmetry.verdict import leg_name
from gaitcore.trends.load import Week, daily_load, weekly_load
from gaitcore.trends.status import AthleteStatus
from gaitcore.trends.summary import DEVICES, Session
from gaitcore.words import day_text, listed, number

_SOURCES = {"insoles": "Insoles,\nmeasured", "shin": "Shins,\nestimated"}
STIMULUS = (
    "The load stimulus puts all peak forces into one number: the fourth root of the sum of their fourth powers,"
    " in body "
    "weights. So twice the steps give 19 % more. From shin sensors it rests on estimated force, and is never added to "
    "that from insoles."
)
_HEADINGS = ["Days", "Load\nstimulus\n(BW)", "Steps", "Running\n(min)", "Walking\n(min)"]


def athlete_load(sessions: Sequence[Session]) -> list[tuple[list[Plot], Table]]:
    """For each kind of device, its days if any has a load, and its weeks."""
    weeks, found = weekly_load(sessions), []
    for device, days in daily_load(sessions).groupby("device") if weeks else ():
        own = [each for each in weeks if each.device == device]
        stands = any(each.standing_s is not None for each in own)
        rows = [[_monday(each.monday), *_cells(each), *[_minutes(each.standing_s or 0)] * stands] for each in own]
        headings = ["Week of", *_HEADINGS, *["Standing\n(min)"] * stands]
        title = f"Daily load from {DEVICES[str(device)]}{', estimated' * (device == 'shin')}"
        plot = Plot(
            title, load_figure(days), f"{STIMULUS} A day without a recording, or with a faulty signal, has no bar."
        )
        table = Table(f"Totals of each week, from {DEVICES[str(device)]}", headings, rows, range(1, len(headings)))
        found.append(([plot] if days["daily_load_stimulus"].notna().any() else [], table))
    return found


def _monday(monday: str) -> str:
    return day_text(date.fromisoformat(monday))


def _minutes(seconds: float) -> str:
    return "under 1" if 0 < seconds < 30 else f"{seconds / 60:,.0f}"


def _cells(week: Week) -> list[str]:
    stimulus = number(week.load_stimulus, 1, False) if week.load_stimulus else "–"
    stimulus += f" (omits {week.doubtful} faulty)" * bool(week.doubtful)
    steps = f"{week.steps:,}{' (one leg)' * week.one_leg}"
    return [
        str(week.days) + f" ({week.failed} not analysed)" * bool(week.failed),
        stimulus,
        steps,
        _minutes(week.running_s),
        _minutes(week.walking_s),
    ]


def load_figure(days: pd.DataFrame) -> Figure:
    """Each leg's Daily Load Stimulus, a pair of bars a day."""
    traces = []
    for foot, own in days.groupby("foot"):
        leg = int(foot in ("right", "B"))
        beside = pd.Timedelta(hours=0 if days["foot"].nunique() == 1 or not foot else (-4, 4)[leg])
        traces.append(
            {
                "type": "bar",
                "name": leg_name(str(foot)) if foot else "One shin",
                "x": [(pd.Timestamp(day) + beside).isoformat() for day in own["date"]],
                "y": own["daily_load_stimulus"].to_numpy(),
                "width": 8 * 3_600_000,
                "marker": {"color": LEG_COLOURS[leg] if foot else NEUTRAL},
                "hovertext": [day_text(date.fromisoformat(day)) for day in own["date"]],
                "hovertemplate": "%{hovertext}: %{y:.2f}",
            }
        )
    first, last = (date.fromisoformat(day) for day in (days["date"].min(), days["date"].max()))
    ends = min(first - timedelta(days=1), last - timedelta(days=7)), last + timedelta(days=1)
    dates = axis(type="date", range=[f"{day}T00:00:00" for day in ends])
    return figure(traces, dates, axis("Load stimulus (BW)"), height=280, barmode="overlay", showlegend=True)


@dataclass(frozen=True)
class SquadWeek:
    """`rows` are a place in the list that was given, a name, a status and a week: by device, the most load first."""

    monday: str
    mondays: Sequence[str]
    rows: Sequence[tuple[int, str, AthleteStatus, Week]]

    @property
    def title(self) -> str:
        return f"Load in the week of {_monday(self.monday)}"

    @property
    def sentence(self) -> str:
        most = {week.device: (name, week) for _, name, _, week in reversed(self.rows) if week.load_stimulus}
        said = [f"{name}{f' ({DEVICES[device]})' * (len(most) > 1)}" for device, (name, _) in reversed(most.items())]
        opening = f"In the week of {_monday(self.monday)}, {listed(said)} had the highest load." if said else ""
        if self.monday != self.mondays[-1]:
            return opening
        grown = list(dict.fromkeys(name for _, name, status, week in self.rows if week.device in status.grown))
        named = listed(grown if len(grown) < 6 else [*grown[:4], f"{len(grown) - 4} others"])
        return f"{opening} Asymmetry has risen for {named}.".strip() if grown else opening

    @property
    def table(self) -> Table:
        before = str(date.fromisoformat(self.monday) - timedelta(days=7))
        is_latest, rows = self.monday == self.mondays[-1], []
        for _, name, status, week in self.rows:
            earlier = [each for each in status.weeks if (each.monday, each.device) == (before, week.device)]
            legs = [status.worn.get(week.device, "Not compared")] * is_latest
            rows.append([name, _SOURCES[week.device], *_cells(week), _cells(earlier[0])[1] if earlier else "–", *legs])
        headings = ["Athlete", "From", *_HEADINGS, "Load, week\nbefore", *["Left against right"] * is_latest]
        return Table(self.title, headings, rows, range(2, 8), key="load")


def squad_week(named: Sequence[tuple[str, AthleteStatus]], monday: str | None = None) -> SquadWeek | None:
    """That week, or else the latest in which anyone wore a sensor. None when nobody has."""
    if not (mondays := sorted({week.monday for _, status in named for week in status.weeks})):
        return None
    monday = monday if monday and monday in mondays else mondays[-1]
    rows = [(at, *each, week) for at, each in enumerate(named) for week in each[1].weeks if week.monday == monday]
    return SquadWeek(
        monday, mondays, sorted(rows, key=lambda row: (row[3].device != "shin", -(row[3].load_stimulus or 0)))
    )
