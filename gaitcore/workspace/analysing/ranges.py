"""Named stretches of a recording, such as the stages of a run at several speeds."""

from dataclasses import dataclass

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.workspace import edits
from gaitcore.workspace.names import checked_name
from gaitcore.workspace.scope import Workspace

MOST_RANGES = 30
_KIND = "ranges"


@dataclass(frozen=True)
class NamedRange:
    name: str
    start_s: float | None
    end_s: float | None

    @property
    def text(self) -> str:
        return f"{self.start_s or 0:.10g} s to " + ("the end" if self.end_s is None else f"{self.end_s:.10g} s")


def listing(workspace: Workspace, recording_id: str) -> list[NamedRange]:
    stored = edits.applying_to(workspace, [_KIND], recording_id=recording_id).get(_KIND, [])
    return sorted((NamedRange(**each) for each in stored), key=lambda each: each.start_s or 0)


def save(workspace: Workspace, recording_id: str, name: str, start_s: float | None, end_s: float | None) -> None:
    """A range of the same name is replaced."""
    named = NamedRange(checked_name(name, "range"), start_s, end_s)
    if start_s is None and end_s is None:
        raise InvalidValueError("A range needs a start or an end. Zoom in, or set From and To.")

    def with_it(stored: list[dict[str, object]] | None) -> list[object]:
        others = [each for each in stored or [] if each["name"] != named.name]
        if len(others) >= MOST_RANGES:
            raise LimitError(f"A recording can have {MOST_RANGES} named ranges. Remove one first.")
        return [*others, named]

    edits.change(workspace, _KIND, with_it, recording_id=recording_id)


def remove(workspace: Workspace, recording_id: str, name: str) -> None:
    edits.remove_item(workspace, _KIND, "name", name, recording_id=recording_id)
