"""A session's table of contacts: their trial, side and size, and whether each counts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from gaitcore.overground.edits import ContactEdits
from gaitcore.overground.footfalls import Footfall
from gaitcore.overground.sides import count_steps, name_feet
from gaitcore.overground.strikes import session_faults, strike_fault
from gaitcore.quality.steps import clipped_steps
from gaitcore.recording import Recording
from gaitcore.steps.table import Columns
from gaitcore.symmetry.labels import BY_USER, step_at

NO_SIDE = "side not named"
Said = TypeVar("Said")


@dataclass(frozen=True, eq=False)
class Trial:
    """One crossing of the plates, in the recording at `place` among those given."""

    place: int
    recording: Recording
    edits: ContactEdits
    footfalls: Sequence[Footfall]
    running: bool


def contact_table(trials: Sequence[Trial], running: bool, edge_mm: float) -> Columns:
    """A row a footfall, in their order. `mark` is what was found against it, and `excluded` why it does not count."""
    rows = [{"trial": number, **row} for number, trial in enumerate(trials, 1) for row in _rows(trial, edge_mm)]
    table = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    stretches = np.column_stack([table["trial"], table["segment"]])
    table["segment"] = np.unique(stretches, axis=0, return_inverse=True)[1].ravel()
    other_gait = "walking, not running" if running else "running, not walking"
    table["excluded"] = np.where(table.pop("running") != running, other_gait, table["excluded"])
    mark, wanted = session_faults(table), table.pop("wanted")
    # A contact that is cut off has no start or end to measure, whatever the user says.
    reason = np.select([wanted < 0, (wanted > 0) & table["whole"]], [BY_USER, ""], mark)
    reason = np.where((reason == "") & (table["side"] == ""), NO_SIDE, reason)
    return table | {"excluded": reason, "mark": mark, "included": reason == "", "leg": (table["side"] == "right") * 1}


def _rows(trial: Trial, edge_mm: float) -> Iterator[dict[str, Any]]:
    footfalls = trial.footfalls
    counted, wanted = count_steps(footfalls, trial.running), _by_contact(footfalls, trial.edits.counted)
    by_user = _by_contact(footfalls, trial.edits.sides)
    named = name_feet(footfalls, counted, trial.recording.events, by_user, trial.edits.swapped)
    clipped = clipped_steps(_times(footfalls), trial.recording)
    for at, footfall in enumerate(footfalls):
        force = footfall.smooth_n[footfall.samples]
        yield {
            "recording": trial.place + 1,
            "plate": footfall.plate.source or footfall.plate.name,
            "contact_s": footfall.contact_s,
            "toe_off_s": footfall.toe_off_s,
            "segment": counted[at][0],
            "step": counted[at][1],
            "side": named[at][0] or "",
            "side_source": named[at][1],
            "contact_time_s": footfall.duration_s,
            "peak_n": float(force.max()),
            "impulse_ns": float(np.sum(force) / footfall.plate.rate_hz),
            "whole": footfall.whole,
            "clipped": bool(clipped[at]),
            "excluded": strike_fault(footfall, footfalls, trial.recording, trial.running, edge_mm),
            "running": trial.running,
            "wanted": {True: 1, False: -1, None: 0}[wanted.get(at)],
        }


def _times(footfalls: Sequence[Footfall]) -> Columns:
    return {name: np.array([getattr(each, name) for each in footfalls]) for name in ("contact_s", "toe_off_s")}


def _by_contact(footfalls: Sequence[Footfall], said: Sequence[tuple[float, Said]]) -> dict[int, Said]:
    rows = step_at(_times(footfalls), [time_s for time_s, _ in said])
    return {int(row): word for row, (_, word) in zip(rows, said, strict=True) if row >= 0}
