"""A study of stored recordings, with their edits and the team's preset. A job makes it, and the cache keeps it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from sqlalchemy import select

from gaitcore.analyses import Analysis, analysis_named
from gaitcore.errors import GaitcoreError, NotFoundError
from gaitcore.progress import Progress
from gaitcore.settings import Settings
from gaitcore.speeds import speeds_in
from gaitcore.studies import Study
from gaitcore.studies.analysis import compare
from gaitcore.studies.design import roles
from gaitcore.studies.measures import BOTH, SIDES, Measured, measured, one_loading_rule
from gaitcore.workspace import jobs
from gaitcore.workspace.analysing import results
from gaitcore.workspace.analysing.keys import cache_key
from gaitcore.workspace.analysing.study_choice import Choice, candidates, choose
from gaitcore.workspace.jobs import Job
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage import cache
from gaitcore.workspace.tables.core import EditRow
from gaitcore.workspace.team import preset

_KEPT = 12
_SHARE_OF_ANALYSING = 0.8


def choice_of(workspace: Workspace, view: Mapping[str, Any]) -> Choice:
    """A job has no unit of speed in force, and must name the conditions as the page does."""
    with speeds_in(preset.speed_unit(workspace)):
        return choose(candidates(workspace), view)


def _folder(workspace: Workspace, choice: Choice) -> Path:
    """Named by every input."""
    owners = {workspace.team_id, *(x.id for x in choice.chosen), *(x.athlete.id for x in choice.chosen if x.athlete)}
    kinds = {*analysis_named("symmetry").edits, *analysis_named("trials").edits}
    query = select(EditRow).where(EditRow.team_id == workspace.team_id, EditRow.kind.in_(kinds))
    with workspace.reading() as session:
        edits = {f"{row.owner_id} {row.kind}": row.data for row in session.scalars(query) if row.owner_id in owners}
    study = choice.manifest, choice.notices, choice.settings, edits, preset.get(workspace).settings
    key = cache_key(study, ((each, {}) for each in choice.chosen))
    return workspace.folder / "cache" / "studies" / key


def cached(workspace: Workspace, choice: Choice, hide_name: bool = False) -> Study | None:
    """With `hide_name` shoes and groups are numbered, since what was typed for one may name a person."""
    made = cache.read(_folder(workspace, choice))
    return made and made[-1 if hide_name else 0]


def shown(workspace: Workspace, view: Mapping[str, Any], hide_name: bool = False) -> tuple[Study, Choice]:
    """The finished study of a page's view, on the legs that it chooses."""
    if (study := cached(workspace, choice := choice_of(workspace, view), hide_name)) is None:
        raise NotFoundError("This study is not finished, or a recording in it has changed. Reload the page first.")
    return study.of_legs(legs_of(view)), choice


def legs_of(view: Mapping[str, Any]) -> str:
    return str(view["side"]) if str(view.get("side")) in SIDES else BOTH


def last_job(workspace: Workspace, choice: Choice) -> Job | None:
    return jobs.latest(workspace, _folder(workspace, choice).name)


def start(workspace: Workspace, choice: Choice, view: Mapping[str, Any]) -> Job:
    title = f"Comparing {len(choice.chosen):,} recordings"
    return jobs.submit(workspace, "study", view, title, _folder(workspace, choice).name)


def make(workspace: Workspace, choice: Choice, progress: Progress) -> None:
    folder, team, found = _folder(workspace, choice), preset.get(workspace), []
    for at, stored in enumerate(choice.chosen):
        found.append(_measured(workspace, stored, team))
        progress(_SHARE_OF_ANALYSING * (at + 1) / len(choice.chosen))
    typed, conditions = {"group": "Group"} if "group" in choice.manifest else {}, choice.manifest.get("condition", ())
    if {name.casefold() for name in conditions} & {(each.conditions.shoe or "").casefold() for each in choice.chosen}:
        typed["condition"] = "Shoe"
    numbered = {role: [f"{x} {at + 1}" for at in choice.manifest[role].factorize()[0]] for role, x in typed.items()}
    manifests = [choice.manifest, *[choice.manifest.assign(**numbered)] * bool(numbered)]
    made = [compare(roles(each, choice.settings), found, choice.settings, choice.notices) for each in manifests]
    cache.keep(workspace, folder, made, {each.id for each in choice.chosen}, _KEPT)


def method_of(team: preset.Preset, is_trial: bool) -> tuple[Analysis, Settings]:
    settings: Any = team.for_trials if is_trial else team.settings
    if hasattr(settings, "loading_rule"):
        settings = replace(settings, loading_rule=one_loading_rule(settings.loading_rule))
    return analysis_named("trials" if is_trial else "symmetry"), settings


def _measured(workspace: Workspace, stored: StoredRecording, team: preset.Preset) -> Measured | str:
    analysis, settings = method_of(team, stored.is_trial)
    try:
        return measured(results.result(workspace, analysis, [stored.id] if stored.is_trial else stored.id, settings))
    except GaitcoreError as error:
        return str(error)
