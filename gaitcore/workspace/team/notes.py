"""What a coach records about an athlete: dated notes, an injured side, the baseline and the flags seen."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from gaitcore.errors import InvalidValueError, LimitError, NotFoundError
from gaitcore.trends.trend import Injury, Period
from gaitcore.words import day_text
from gaitcore.workspace import edits
from gaitcore.workspace.access import Role
from gaitcore.workspace.names import tidy
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.base import new_id, now

LONGEST_NOTE = 2000
MOST_NOTES = 500
_EARLIEST_ZONE = timedelta(hours=14)
_NOTES, _INJURY, _BASELINE, _SEEN = "notes", "injury", "baseline", "seen"


@dataclass(frozen=True)
class Note:
    """Only a `shared` note reaches viewers, reports and share links."""

    id: str
    day: date
    text: str
    shared: bool


def checked_day(given: Any, of_what: str) -> date:
    try:
        day = given if isinstance(given, date) else date.fromisoformat(given)
    except (TypeError, ValueError) as error:
        raise InvalidValueError(f"{of_what} needs a whole date: day, month and year.") from error
    if not 1900 <= day.year <= 2200:
        raise InvalidValueError(f"{of_what} is dated {day}, but needs a year from 1900 to 2200.")
    return day


def listing(workspace: Workspace, athlete_id: str) -> list[Note]:
    """The latest first. A viewer gets only those that are shared."""
    stored = edits.applying_to(workspace, [_NOTES], athlete_id=athlete_id).get(_NOTES, [])
    notes = [Note(**{**each, "day": date.fromisoformat(each["day"])}) for each in stored]
    seen = [note for note in notes if note.shared or workspace.allows(Role.COACH)]
    return sorted(seen, key=lambda note: note.day)[::-1]


def save(
    workspace: Workspace, athlete_id: str, day: date | str, text: str, shared: bool = False, note_id: str | None = None
) -> Note:
    """Add a note, or with `note_id` replace one. Adding the same note again changes nothing."""
    if len(text or "") > LONGEST_NOTE:
        raise LimitError(f"The note has {len(text)} characters; {LONGEST_NOTE} is the most.")
    text = "\n".join(map(tidy, (text or "").splitlines())).strip()
    if not text:
        raise InvalidValueError("The note is empty. Write something first.")
    note = Note(note_id or new_id(), checked_day(day, "The note"), text, bool(shared))

    def with_it(stored: list[dict[str, Any]] | None) -> list[Any]:
        nonlocal note
        same = (
            e["id"] for e in stored or [] if (e["day"], e["text"], e["shared"]) == (str(note.day), text, note.shared)
        )
        note = replace(note, id=note_id or next(same, note.id))
        others = [each for each in stored or [] if each["id"] != note.id]
        if note_id and len(others) == len(stored or []):
            raise NotFoundError("That note is no longer here. It may have been deleted.")
        if len(others) >= MOST_NOTES:
            raise LimitError(f"An athlete can have {MOST_NOTES} notes. Delete one first.")
        return [*others, note]

    edits.change(workspace, _NOTES, with_it, athlete_id=athlete_id)
    return note


def remove(workspace: Workspace, athlete_id: str, note_id: str) -> None:
    edits.remove_item(workspace, _NOTES, "id", note_id, athlete_id=athlete_id)


def marks(workspace: Workspace, athlete_id: str) -> tuple[Injury | None, Period | None, frozenset[str]]:
    """The injury, the baseline, and the keys of the sessions whose flags a coach has marked as seen."""
    stored = edits.applying_to(workspace, [_INJURY, _BASELINE, _SEEN], athlete_id=athlete_id)
    hurt, picked = stored.get(_INJURY), stored.get(_BASELINE)
    return (
        Injury(hurt["side"], date.fromisoformat(hurt["day"])) if hurt else None,
        Period(date.fromisoformat(picked["first"]), date.fromisoformat(picked["last"])) if picked else None,
        frozenset(stored.get(_SEEN, ())),
    )


def set_injury(workspace: Workspace, athlete_id: str, named: Injury | None) -> None:
    if named and named.day > (now() + _EARLIEST_ZONE).date():
        raise InvalidValueError(f"The injury is dated {day_text(named.day)}, which is in the future.")
    edits.put(workspace, _INJURY, named, athlete_id=athlete_id)


def set_baseline(workspace: Workspace, athlete_id: str, picked: Period | None) -> None:
    """With None, the baseline is chosen automatically."""
    edits.put(workspace, _BASELINE, picked, athlete_id=athlete_id)


def mark_seen(workspace: Workspace, athlete_id: str, keys: Iterable[str], is_seen: bool = True) -> None:
    def marked(stored: list[str] | None) -> object:
        return sorted({*(stored or ()), *keys} if is_seen else set(stored or ()) - set(keys)) or None

    edits.change(workspace, _SEEN, marked, athlete_id=athlete_id)
