"""The table of walking steps, whether the feet were measured or split."""

import numpy as np
import pandas as pd

from gaitcore.recording import Bools, Channel, Floats
from gaitcore.signals.smoothing import local_median
from gaitcore.signals.windows import sample_at
from gaitcore.steps.contacts import LONGEST_CONTACT_S, RUNNING_CONTACT_S
from gaitcore.steps.legs import side_names
from gaitcore.steps.measures import measure_walking
from gaitcore.steps.stances import Stances, find_stances, stances_at
from gaitcore.steps.table import Columns, following, rows_of, stacked, step_times
from gaitcore.steps.zeroing import middles, swing_baseline
from gaitcore.symmetry.labels import AIRBORNE
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate
from gaitcore.walking.settings import WalkingSettings
from gaitcore.walking.split import Split

STANCE_S = (0.3, LONGEST_CONTACT_S)
UNSPLIT = "could not be split"
UNSTEADY = "at a turn, pause or stumble"
PARTIAL = "partly off the plate"
CROSSED = "on both channels"
_LEAST_CHANGE = {"contact_time_s": 0.08, "stride_time_s": 0.07, "impulse_ns": 0.12}
_DEVIATIONS = 3.5
_EDGE_S = 0.25


def walking_stances(foot: Channel, settings: WalkingSettings, smooth_n: Floats | None = None) -> Stances:
    """A foot's whole stances. `smooth_n` is its force smoothed and zeroed already, as a split gives it."""
    if smooth_n is None:
        return find_stances(foot, swing_baseline, settings.cutoff_hz, settings.threshold_n, middles).lasting(*STANCE_S)
    marks = middles(smooth_n, foot.rate_hz)
    return stances_at(foot, smooth_n, np.zeros(len(foot)), marks, settings.threshold_n).lasting(*STANCE_S)


def table_of(feet: tuple[Stances, Stances]) -> tuple[Columns, Floats]:
    """Both feet's stances in order of time, in one segment, and their curves."""
    steps = stacked([measure_walking(foot) | {"leg": np.full(len(foot), leg)} for leg, foot in enumerate(feet)])
    order = np.argsort(steps["contact_s"], kind="stable")
    steps |= {"segment": np.zeros_like(order), "excluded": np.full(len(order), "")}
    return rows_of(steps, order), np.concatenate([foot.curves() for foot in feet])[order]


def hands_over(steps: Columns) -> Bools:
    """Whether the next step is the other foot's, landing late in this stance and outlasting it."""
    contact_s, toe_off_s, leg, segment = (following(steps[x]) for x in ("contact_s", "toe_off_s", "leg", "segment"))
    late_s = steps["contact_s"] + 0.3 * steps["contact_time_s"]
    overlaps = (late_s <= contact_s) & (contact_s <= steps["toe_off_s"]) & (toe_off_s > steps["toe_off_s"])
    return overlaps & (leg != steps["leg"]) & (segment == steps["segment"])


def flight_after(steps: Columns) -> Bools:
    flight_s = following(steps["contact_s"]) - steps["toe_off_s"]
    return (flight_s >= 0) & (flight_s <= 0.25)


def _positions(steps: Columns, plate: Plate) -> tuple[Floats, Floats]:
    contact, toe_off = ((steps[name] - plate.raw.start_s) * plate.rate_hz for name in ("contact_s", "toe_off_s"))
    return contact, toe_off


def with_split_marks(steps: Columns, plate: Plate, split: Split) -> Columns:
    """Give each step its side. It is well split when each end is a sound double support or an empty plate."""
    phases, (contact, toe_off) = split.phases, _positions(steps, plate)
    first, stop = np.searchsorted(phases.end, contact), np.searchsorted(phases.start, toe_off)
    lands, leaves = plate.is_empty_at(contact.astype(np.intp)), plate.is_empty_at(toe_off.astype(np.intp) + 1)
    doubtful_count = np.append(0, np.cumsum(phases.doubtful))
    stretch = split.legs.stretch.take([first, stop - 1], mode="clip")
    sound = (stop > first) & (stop - first + lands + leaves == 2) & (doubtful_count[stop] == doubtful_count[first])
    sound &= stretch[0] == stretch[1]
    partial = (lands | leaves) & (steps["peak_n"] < 0.8 * plate.weight_n)
    rows = np.searchsorted(split.legs.stretch, np.searchsorted(split.cuts, (contact + toe_off) / 2, side="right") - 1)
    return steps | {
        "segment": split.legs.segment[rows],
        "side": side_names(steps["leg"], split.legs.named[rows]),
        "leg_confidence": split.legs.confidence[rows],
        "excluded": np.where(sound, np.where(partial, PARTIAL, ""), UNSPLIT),
    }


def cut_short(steps: Columns, plate: Plate) -> Bools:
    """Steps whose double support runs into an end of the recording. They are not whole, rather than badly split."""
    at_an_end = (steps["contact_s"] < plate.raw.start_s + _EDGE_S) | (steps["toe_off_s"] > plate.raw.end_s - _EDGE_S)
    return at_an_end & (steps["excluded"] == UNSPLIT)


def with_timing(steps: Columns) -> Columns:
    """Add the times that reach to a later step, which must be the very next one and a well split one."""
    follows = hands_over(steps)
    sound_s = np.where(np.isin(steps["excluded"], [UNSPLIT, CROSSED]), np.nan, steps["contact_s"])
    next_contact_s = np.where(follows, following(sound_s), np.nan)
    times = step_times(steps, next_contact_s)
    return steps | {
        "step": np.cumsum(np.append(0, np.where(follows, 1, 2)))[:-1],
        "swing_time_s": times["stride_time_s"] - steps["contact_time_s"],
        "double_support_s": steps["toe_off_s"] - next_contact_s,
        **times,
    }


def with_places(steps: Columns, plate: Plate, phases: Phases) -> Columns:
    """Add belt speed, and step length and width from mid-stance, when the centre of pressure is one foot's own."""
    if plate.ap_mm is None or not len(phases):
        return steps
    contact, toe_off = _positions(steps, plate)
    middles = contact[:, None] + (toe_off - contact)[:, None] * np.linspace(0.45, 0.55, 9)
    phase = np.minimum(np.searchsorted(phases.end, contact), len(phases) - 1)
    follows = np.append(False, np.isfinite(steps["step_time_s"]))[:-1]

    def change(values: Floats) -> Floats:
        return np.where(follows, np.diff(values.mean(axis=1), prepend=np.nan), np.nan)

    ahead_mm = phases.direction[phase] * change(sample_at(plate.ap_mm, middles))
    steps = steps | {"step_length_m": (ahead_mm + phases.belt_mm_s[phase] * change(middles) / plate.rate_hz) / 1000}
    steps["belt_m_s"] = phases.belt_mm_s[phase] / 1000
    if plate.ml_mm is not None:
        steps["step_width_m"] = np.abs(change(sample_at(plate.ml_mm, middles))) / 1000
    return steps


def without_crossings(steps: Columns) -> Columns:
    """A step on the other foot's belt joins two stances there into one, of over twice the usual length.

    In a pause both feet stay down, so two long stances overlap.
    """
    toe_off_s, lasts_s = steps["toe_off_s"], steps["contact_time_s"]
    long = lasts_s > 2 * pd.Series(lasts_s).rolling(15, center=True, min_periods=1).quantile(0.3).to_numpy()
    own, other = (np.flatnonzero(long)[part] for part in (slice(None, -1), slice(1, None)))
    paused = toe_off_s[own] - steps["contact_s"][other] > 0.4 * lasts_s[own]
    fused = long & ~np.isin(np.arange(len(long)), [own[paused], other[paused]])
    within = toe_off_s <= np.maximum.accumulate(np.where(fused, toe_off_s, -np.inf))
    return steps | {"excluded": np.where(within, CROSSED, steps["excluded"])}


def without_turns(steps: Columns, feet: tuple[Stances, Stances]) -> Columns:
    """Leave out running, the steps into and out of a pause, and those unlike the same leg's around them.

    Force does not show a turn as such, only the slower and lighter steps that it takes. Their neighbours
    go with them, so that neither leg loses more than the other.
    """
    follows = hands_over(steps)
    preceded = np.roll(follows, 1)
    odd = np.zeros(len(follows), dtype=bool)
    for leg in (0, 1):
        for column, least in _LEAST_CHANGE.items():
            own = np.flatnonzero((steps["leg"] == leg) & (steps["excluded"] == "") & ~np.isnan(steps[column]))
            if len(own) >= 5:
                values = np.log(steps[column][own])
                change = np.abs(values - local_median(values, 15))
                odd[own] |= change > np.maximum(least, _DEVIATIONS * 1.4826 * local_median(change, 61))
    odd |= (np.roll(odd, -1) & follows) | (np.roll(odd, 1) & preceded)
    odd |= (~preceded & _other_stands(steps, feet, "contact_s")) | (~follows & _other_stands(steps, feet, "toe_off_s"))

    flies = flight_after(steps)
    flies |= np.roll(flies, 1)
    runs = flies & (steps["contact_time_s"] < RUNNING_CONTACT_S[1])
    reason = np.where(runs, AIRBORNE, np.where(odd | flies, UNSTEADY, ""))
    return steps | {"excluded": np.where(steps["excluded"] == "", reason, steps["excluded"])}


def _other_stands(steps: Columns, feet: tuple[Stances, Stances], event: str) -> Bools:
    """Whether the other foot stays down for longer than any step, before a contact or after a toe-off."""
    force = feet[0].raw
    away_s = np.linspace(0.15, STANCE_S[1], 12) * (-1 if event == "contact_s" else 1)
    at = ((steps[event][:, None] + away_s - force.start_s) * force.rate_hz).astype(np.intp)
    down = [((foot.smooth_n.take(at, mode="clip") > 50) & (at >= 0) & (at < len(force))).all(axis=1) for foot in feet]
    return np.where(steps["leg"] == 0, down[1], down[0])
