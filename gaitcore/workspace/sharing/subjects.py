"""What a link can follow: an athlete's card or report, or a squad. Each is drawn with no more rights than it needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from gaitcore.figures.trends import MOST_BEFORE
from gaitcore.report import Report, ReportOptions, Section
from gaitcore.trends.progress import progress
from gaitcore.trends.summary import Session
from gaitcore.trends.tables import session_table
from gaitcore.trends.visit import days_test
from gaitcore.workspace import recordings, team
from gaitcore.workspace.access import Access, Role
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.sharing import team_reports, views
from gaitcore.workspace.storage.files import key_of
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.core import AthleteRow
from gaitcore.workspace.team import history
from gaitcore.workspace.team.card import card
from gaitcore.workspace.team.history import History
from gaitcore.workspace.team.squad import SquadView

KINDS = {
    "injury": ("An injury, and the recovery since", {"injury"}),
    "pain": ("Pain scores", {"pain"}),
    "notes": ("Shared notes, and the comment on the card", {"notes", "comment"}),
    "others": ("Daily load, and recordings that compare no legs", {"uncompared"}),
}
"""What a sharer can tick for an athlete: its label, and what is withheld without the tick."""
_QUICK_ATHLETES = 5
_NOT_ON_A_CARD = ["recording", "mass_kg", "threshold_pct", "flagged"]


@dataclass(frozen=True)
class Subject:
    """`view` is that of the page it was shared from, and `kinds` are those of `KINDS` that were ticked.

    A squad is those who were in it when it was shared, so nobody who joins later is ever shown.
    """

    layout: Literal["card", "report", "squad"]
    athlete_ids: Sequence[str]
    view: Mapping[str, Any]
    kinds: Sequence[str] = tuple(KINDS)

    def workspace(self, store: Store, team_id: str) -> Workspace:
        """A viewer's, which can read no private note. Links count as one user, so that their readers queue one job."""
        if self.layout == "squad":
            return Workspace(store, Access(team_id, Role.VIEWER, frozenset(self.athlete_ids), user_id=""))
        withheld = frozenset(each for kind in KINDS if kind not in self.kinds for each in KINDS[kind][1])
        return Workspace(store, Access(team_id, Role.VIEWER, user_id="", withheld=withheld))

    def revision(self, workspace: Workspace) -> str:
        """Changes with anything of these athletes', and with the team's preset."""
        query = workspace.athletes().with_only_columns(AthleteRow.revision).where(AthleteRow.id.in_(self.athlete_ids))
        with workspace.reading() as session:
            return key_of(team.team_key(workspace), list(session.scalars(query.order_by(AthleteRow.id))))

    def is_ready(self, workspace: Workspace) -> bool:
        """Whether it can be drawn at once. If not, the job that analyses what is missing has been queued."""
        is_squad = self.layout == "squad"
        stale = [each.athlete.id for each in team.members(workspace) if each.stale] if is_squad else self.athlete_ids
        if len(stale) <= _QUICK_ATHLETES and not any(history.stored(workspace, each).waiting for each in stale):
            return True
        team.update_job(workspace, None if is_squad else self.athlete_ids[0], again=True)
        return False

    def report(self, workspace: Workspace, options: ReportOptions, follows: bool) -> tuple[Report, list[str]]:
        """With the recordings that it shows. One that `follows` opens on the speed of the latest visit."""
        if self.layout == "squad":
            report = team_reports.team_report(workspace, options, SquadView.parse(self.view))
            statuses = [each.status for each in team.members(workspace) if each.status]
            keys = [key for each in statuses for key in (each.recording_id, *each.flagged) if key]
            keys += [each.of_set(own).session_key or "" for each in statuses for own in each.sets]
            return report, list(dict.fromkeys(key.partition("-")[0] for key in keys))
        known, view = history.complete(workspace, self.athlete_ids[0]), self.view
        if follows and known.trends:
            view = {**view, "like": known.trends[0].latest.key}
        if self.layout == "card":
            report, shown = _card(workspace, known, view, options, follows)
        else:
            report, shown = team_reports.athlete_report(workspace, known.athlete.id, options, view), [*known.sessions]
        ids, pooled = {each.id for each in shown}, {each.day for each in shown if each.summary.trials}
        own = recordings.listing(workspace, known.athlete.id)
        return report, [each.id for each in own if each.id in ids or (each.is_trial and each.start.date() in pooled)]


def _card(
    workspace: Workspace, known: History, view: Mapping[str, Any], options: ReportOptions, every_speed: bool
) -> tuple[Report, list[Session]]:
    """The card of each measure, and the visits that are on them. A visit shows no flags."""
    if not known.trends:
        return Report("Progress card", "", [Section(headline="There is no visit to show.")], layout="card"), []
    cards, visits, shown = list[Section](), list[Section](), list[Session]()
    for trend, first in views.sets_in_order(known, view)[: None if every_speed else 1]:
        keys, beneath = set[str](), list[Section]()
        for key, when in views.measures(trend, first):
            if line := progress(trend, key):
                one = card(workspace, known, {"like": trend.latest.key, "measure": key}, options)
                cards.append(replace(one.sections[0], title=one.subtitle, when=when))
                beneath = beneath or [replace(each, when={"Speed": trend.label}) for each in one.sections[1:]]
                keys |= {each.key for each in (*line.before[-MOST_BEFORE:], *line.visits)}
                if one.plots[0].key == "by_speed":
                    shown += days_test(known.trends, line.latest)
        shown += (own := [each for each in trend.sessions if each.key in keys])
        latest, *earlier = views.visits(workspace, known.athlete.id, trend, own, options.units, flags=False)
        cards += beneath
        # The card already has the latest visit's plots.
        visits += [replace(latest, plots=()), *earlier]
    shown = sorted({each.key: each for each in shown}.values(), key=lambda each: each.order)
    table = session_table([replace(each, name="") for each in shown]).drop(columns=_NOT_ON_A_CARD)
    devices = {each.summary.device for each in shown}
    loaded = [each for each in known.sessions if each.summary.days and each.summary.device in devices]
    report = card(workspace, known, view, options)
    return replace(report, subtitle="", sections=[*cards, *visits], data={"visits": table}), [*shown, *loaded]
