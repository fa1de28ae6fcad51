"""Whose a draft is, and the mass that goes with it. What cannot be told is a question, and never a guess."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from gaitcore.errors import GaitcoreError
from gaitcore.recording import Conditions, Quantity
from gaitcore.workspace import athletes, recordings
from gaitcore.workspace.intake import quality
from gaitcore.workspace.intake.pairing import path_of
from gaitcore.workspace.intake.suggestions import is_code, suggest_athlete, unclear_date
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace


@dataclass(frozen=True)
class Place:
    """With no `question`, the draft can be filed under `athlete` unseen."""

    athlete: str
    question: str


def places(workspace: Workspace, drafts: Sequence[StoredRecording]) -> dict[str, Place]:
    team = [each.name for each in athletes.listing(workspace) if not each.synthetic]
    filed = recordings.listing(workspace) if drafts else []
    taken = {(each.name, each.start, each.athlete.name) for each in filed if each.athlete}
    found = {}
    for stored in drafts:
        file = stored.files[0] if stored.files else {"name": ""}
        listed, path = [each.get("listed", {}) for each in stored.files], path_of(file)
        named = {row["athlete"] for row in listed if "athlete" in row}
        athlete = min(named) if named else suggest_athlete(path, team) or ""
        question = ""
        if not stored.profile.has(Quantity.VERTICAL_FORCE) and not stored.profile.has(Quantity.ACCELERATION):
            question = "Which column is force or acceleration?"
        elif not athlete or len(named) > 1:
            athlete, question = "", "Whose is it?"
        elif not (named or athlete in team or is_code(athlete)):
            question = f"Is {athlete} a new athlete?"
        elif (day := unclear_date(path)) and not file.get("timed") and not any("date" in row for row in listed):
            question = f"Which day is {day}?"
        elif (stored.name, stored.start, athlete) in taken:
            question = "A different file of this name and date is saved already. Is this another session?"
        found[stored.id] = Place(athlete, question)
    return found


def duplicates(workspace: Workspace, drafts: Sequence[StoredRecording]) -> dict[str, StoredRecording]:
    """For each draft whose file is here already, the recording or the earlier draft that has it."""
    seen: dict[tuple[str, str | None], StoredRecording] = {}
    found = {}
    for stored in [*recordings.listing(workspace), *drafts] if drafts else ():
        keys = [(file["sha256"], file.get("options", {}).get("part")) for file in stored.files]
        if stored.athlete is None and (same := next((seen[key] for key in keys if key in seen), None)):
            found[stored.id] = same
        for key in keys:
            seen.setdefault(key, stored)
    return found


def last_mass_kg(workspace: Workspace, stored: StoredRecording, athlete_id: str) -> float | None:
    """The athlete's mass at the last visit that had one, or else at the next. None if the recording has its own."""
    if _mass_kg(workspace, stored):
        return None
    visits = recordings.listing(workspace, athlete_id)
    visits.sort(key=lambda each: (each.start.date() > stored.start.date(), abs(each.start - stored.start)))
    return next(filter(None, (_mass_kg(workspace, each) for each in visits)), None)


def _mass_kg(workspace: Workspace, stored: StoredRecording) -> float | None:
    """As given, or as a plate weighed it. Insoles, which give each foot's force and no shear, weigh too loosely."""
    profile = stored.profile
    if stored.conditions.mass_kg or not profile.has(Quantity.VERTICAL_FORCE):
        return stored.conditions.mass_kg
    with suppress(GaitcoreError):
        for found in quality.findings(workspace, stored) if not profile.sides or profile.has(Quantity.AP_FORCE) else ():
            if found.code == "mass.measured":
                return Conditions(mass_kg=round(found.values["shown_kg"], 1)).mass_kg
    return None


def carry_mass(workspace: Workspace, stored: StoredRecording) -> StoredRecording:
    """Give a recording that has just been filed the mass of the last visit, if it has none."""
    if stored.athlete and (mass_kg := last_mass_kg(workspace, stored, stored.athlete.id)):
        return recordings.update(workspace, stored.id, conditions=replace(stored.conditions, mass_kg=mass_kg))
    return stored
