"""Find the steps that users point at, and decide which steps count."""

from collections.abc import Sequence

import numpy as np

from gaitcore.notices import Notice, notice
from gaitcore.recording import Floats, Ints
from gaitcore.steps.legs import Anchors
from gaitcore.steps.stages import find_stages
from gaitcore.steps.table import Columns, Steps, rows_of
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.settings import StagedSettings

BY_USER = "excluded by user"
OUT_OF_RANGE = "outside the time range"
UNMATCHED = "legs not matched to the rest"
AIRBORNE = "a running step"
MISSHAPEN = "unlike its leg's other steps"
OTHER_STAGE = "in another stage"
_REACH_S = 0.05
_LARGE_SHARE = 0.3


def step_at(steps: Steps, times_s: Sequence[float] | Floats) -> Ints:
    """The row of the step on the ground at each time, or -1. Of two, the one nearer its mid-stance."""
    contact, toe_off = np.asarray(steps["contact_s"]), np.asarray(steps["toe_off_s"])
    rows = np.full(len(times_s), -1)
    for at, time_s in enumerate(times_s if len(contact) else ()):
        nearest = np.abs((contact + toe_off) / 2 - time_s).argmin()
        if contact[nearest] - _REACH_S <= time_s <= toe_off[nearest] + _REACH_S:
            rows[at] = nearest
    return rows


def anchors_in(steps: Steps, edits: StepEdits) -> Anchors:
    return edits.anchors(lambda times_s: (step_at(steps, times_s), False))


def choose_steps(steps: Columns, edits: StepEdits, settings: StagedSettings) -> tuple[Columns, list[Notice]]:
    """Fill `excluded` with the reason that a step does not count, `included` with whether it does, and `stage`.

    Steps whose legs are only A and B cannot be pooled across segments, so each stage uses the largest set that can
    be pooled: all its steps with sides, or else its longest segment.
    """
    reason = steps["excluded"].astype(object)
    if settings.start_s is not None:
        reason[steps["contact_s"] < settings.start_s] = OUT_OF_RANGE
    if settings.end_s is not None:
        reason[steps["toe_off_s"] > settings.end_s] = OUT_OF_RANGE
    stage = np.ones(len(reason), dtype=int)
    if settings.stages:
        sound = np.flatnonzero(reason == "")
        stage += np.searchsorted(sound[find_stages(rows_of(steps, sound))[1:]], np.arange(len(reason)), side="right")
    rows = step_at(steps, edits.excluded_s)
    rows = rows[rows >= 0]
    reason[rows[reason[rows] != OUT_OF_RANGE]] = BY_USER

    pool = pools(steps)
    for number in np.unique(stage[reason == ""]):
        usable = (reason == "") & (stage == number)
        reason[usable & (pool != np.bincount(pool[usable]).argmax())] = UNMATCHED
    notices = []
    if len(apart := np.flatnonzero(reason == UNMATCHED)):
        said = "Across a break, the legs of {steps:#step} cannot be matched to the rest, so they are left out."
        times = {"start_s": steps["contact_s"][apart[0]], "end_s": steps["toe_off_s"][apart[-1]]}
        notices.append(
            notice(
                "legs.unmatched",
                said,
                steps=len(apart),
                **times,
                advice="Name the side of one step in each stretch to use them all.",
            )
        )
    return steps | {"excluded": reason.astype(str), "included": reason == "", "stage": stage}, notices


def pools(steps: Steps) -> Ints:
    """A number that steps share when they mean the same leg by the same name."""
    return np.where(np.isin(steps["side"], ["left", "right"]), 0, np.asarray(steps["segment"]) + 1)


def left_out_share(steps: Steps) -> float:
    """Of the steps in the time range."""
    asked = ~np.isin(steps["excluded"], [OUT_OF_RANGE, OTHER_STAGE])
    return float((~np.asarray(steps["included"])[asked]).mean()) if asked.any() else 0.0


def left_out_notices(steps: Steps) -> list[Notice]:
    """None, unless the share is large. Turns in a corridor take up to a quarter."""
    if (share := left_out_share(steps)) < _LARGE_SHARE:
        return []
    return [notice("steps.many_left_out", "{share_pct:.0f} % of the steps were left out.", share_pct=100 * share)]
