"""The direction of travel, as forces and the centre of pressure each show it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitcore.readers.interpretation.vertical import LOADED_PEAK_N
from gaitcore.recording import Channel, Floats
from gaitcore.signals.gaps import runs
from gaitcore.steps.contacts import LONGEST_CONTACT_S, RUNNING_CONTACT_S
from gaitcore.steps.stances import find_stances
from gaitcore.steps.zeroing import as_given

_CONTACT_SHARE = 0.15
_MOST_CONTACTS = 300
_LEAST_PUSH = 0.025
"""Late minus early fore-aft impulse, over vertical impulse. Gait gives about 0.1."""
_LEAST_ROLL_MM = 15.0
_FEWEST_TEETH = 4
_LEAST_AGREEMENT = 0.8


@dataclass(frozen=True, eq=False)
class PlateSignals:
    """Load, positive, and the horizontal forces and centres of pressure by axis, with the file's signs."""

    load_n: Floats
    forces_n: dict[str, Floats]
    cops_mm: dict[str, Floats]


@dataclass(frozen=True)
class Travel:
    """`force` and `cop` are the sign of forward along `axis` in those columns, or 0 where they do not show it."""

    axis: str
    force: int
    cop: int


def find_travel(plates: Sequence[PlateSignals], axes: Sequence[str], rate_hz: float) -> Travel:
    """A foot brakes and then pushes. Its centre of pressure rolls forward on the ground, and rides back on a belt."""
    pushes: dict[str, list[float]] = {axis: [] for axis in axes}
    rolls: dict[str, list[float]] = {axis: [] for axis in axes}
    for plate in plates:
        contacts, on_belt = _contacts(plate.load_n, rate_hz)
        for contact in contacts:
            load = np.nan_to_num(plate.load_n[contact])
            late = np.sign(np.arange(len(load)) - (len(load) - 1) / 2)
            for axis, force in plate.forces_n.items():
                pushes[axis].append(np.nansum(force[contact] * late) / load.sum())
            for axis, cop in plate.cops_mm.items():
                roll = _mean(cop[contact], load * (late > 0)) - _mean(cop[contact], load * (late < 0))
                rolls[axis].append(-roll if on_belt else roll)
        for axis, cop in plate.cops_mm.items() if not contacts else ():
            rolls[axis].append(_sawtooth_mm(plate.load_n, cop, rate_hz))

    def strength(axis: str) -> tuple[float, float]:
        spread = [np.nanstd(c) for plate in plates if np.isfinite(c := plate.cops_mm.get(axis, np.empty(0))).any()]
        return _usual(pushes[axis]) / _LEAST_PUSH + _usual(rolls[axis]) / _LEAST_ROLL_MM, float(sum(spread))

    axis = max(axes, key=strength)
    other = next(each for each in axes if each != axis)
    push = _vote(pushes[axis], pushes[other], _LEAST_PUSH)
    return Travel(axis, push, _vote(rolls[axis], rolls[other], _LEAST_ROLL_MM))


def _contacts(load_n: Floats, rate_hz: float) -> tuple[list[slice], bool]:
    """Whole contacts, and whether they follow each other as on a treadmill."""
    peak = float(np.nanmax(load_n, initial=0))
    low, high = map(float, np.nanpercentile(load_n, [2, 98])) if peak else (0, 0)
    # An unloaded plate's offset lies far under its load. The troughs of walking do not.
    floor = low if 0 < low < 0.3 * high else 0
    if peak - floor < LOADED_PEAK_N:
        return [], False
    level = floor + _CONTACT_SHARE * (peak - floor)
    found = find_stances(Channel("load", load_n, rate_hz), as_given, np.inf, level, lambda n, _: runs(n > level)[0])
    steps = found.lasting(RUNNING_CONTACT_S[0], LONGEST_CONTACT_S)
    if steps.durations_s.sum() < 0.1 * found.durations_s.sum() and found.durations_s.max() > 10:
        return [], False  # stepping onto a belt, before a long walk on it
    starts, stops = steps.edges.starts[:_MOST_CONTACTS], steps.edges.stops[:_MOST_CONTACTS]
    on_belt = len(starts) >= 3 and np.median(starts[1:] - stops[:-1]) < 1.2 * rate_hz
    return [slice(start, stop) for start, stop in zip(starts, stops, strict=True)], bool(on_belt)


def _sawtooth_mm(load_n: Floats, cop_mm: Floats, rate_hz: float) -> float:
    """With both feet on one belt, the centre of pressure rides slowly back and jumps forward at each step."""
    size = max(round(rate_hz / 25), 1)
    loaded = np.where(load_n > LOADED_PEAK_N, cop_mm, np.nan)
    place = loaded[: len(loaded) // size * size].reshape(-1, size).mean(axis=1)
    moves = np.diff(place)
    moves = moves[~np.isnan(moves)]
    if len(moves) < 50 or len(runs(place > np.nanmedian(place))[0]) < _FEWEST_TEETH:
        return np.nan
    low, high = np.nanpercentile(place, [5, 95])
    backward = float((moves < 0).mean())
    return float(np.sign(backward - 0.5) * (high - low)) if abs(backward - 0.5) > 0.1 and high - low > 100 else np.nan


def _mean(values: Floats, weights: Floats) -> float:
    total = weights[~np.isnan(values)].sum()
    return float(np.nansum(values * weights) / total) if total else np.nan


def _usual(values: list[float]) -> float:
    sizes = np.abs(values)
    return float(np.nanmedian(sizes)) if np.isfinite(sizes).any() else 0.0


def _vote(along: list[float], across: list[float], least: float) -> int:
    """The sign that nearly all contacts agree on. Someone who goes both ways gives none."""
    clear = [value for value in along if abs(value) > least]
    if not clear or _usual(along) < max(least, 1.5 * _usual(across)):
        return 0
    share = float(np.mean(np.sign(clear)))
    return int(np.sign(share)) if abs(share) >= 2 * _LEAST_AGREEMENT - 1 else 0
