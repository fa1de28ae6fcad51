"""Find each plate's loaded stretches in an overground trial."""

import functools
from dataclasses import dataclass

import numpy as np

from gaitcore.recording import Channel, Floats, Ints, Quantity, Recording
from gaitcore.signals.forces import force_channels
from gaitcore.signals.gaps import runs
from gaitcore.steps.contacts import LIGHTEST_PEAK_N, LONGEST_CONTACT_S, RUNNING_CONTACT_S
from gaitcore.steps.settings import CUTOFF_HZ, THRESHOLD_N
from gaitcore.steps.stances import Stances, find_stances
from gaitcore.steps.zeroing import Zeroing, resting_baseline

LONGEST_TRIAL_S = 300.0
MOST_IN_A_PASS = 8
"""More contacts in a row than this are a treadmill's or an insole's, and make a result by themselves."""
_BETWEEN_PASSES_S = 1.0


@dataclass(frozen=True, eq=False)
class Footfall:
    """One loaded stretch of a plate.

    It is `crowded` when several feet were on the plate. With `split`, `plate` is one foot's share of such a load.
    """

    stance: Stances
    crowded: bool = False
    split: bool = False

    @property
    def plate(self) -> Channel:
        return self.stance.raw

    @property
    def smooth_n(self) -> Floats:
        return self.stance.smooth_n

    @property
    def whole(self) -> bool:
        return bool(self.stance.edges.whole[0])

    @functools.cached_property
    def contact_s(self) -> float:
        return float(self.stance.seconds(self.stance.contact)[0])

    @functools.cached_property
    def toe_off_s(self) -> float:
        return float(self.stance.seconds(self.stance.toe_off)[0])

    @property
    def duration_s(self) -> float:
        return self.toe_off_s - self.contact_s

    @property
    def samples(self) -> slice:
        return slice(self.stance.edges.starts[0], self.stance.edges.stops[0])


def find_passes(
    recording: Recording, cutoff_hz: float = CUTOFF_HZ, threshold_n: float = THRESHOLD_N
) -> list[list[Footfall]]:
    """The footfalls on all plates in order of time, with a list for each crossing of the plates."""
    found = [
        each
        for plate in force_channels(recording)
        for each in on_plate(plate, resting_baseline, cutoff_hz, threshold_n)
    ]
    passes: list[list[Footfall]] = []
    left_s = -np.inf
    for footfall in sorted(found, key=lambda each: each.contact_s):
        if footfall.contact_s - left_s > _BETWEEN_PASSES_S:
            passes.append([])
        passes[-1].append(footfall)
        left_s = max(left_s, footfall.toe_off_s)
    return passes


def on_plate(plate: Channel, zero: Zeroing, cutoff_hz: float, threshold_n: float) -> list[Footfall]:
    def loaded(smooth: Floats, _rate_hz: float) -> Ints:
        return runs(smooth >= max(LIGHTEST_PEAK_N, 2 * threshold_n))[0]

    found = find_stances(plate, zero, cutoff_hz, threshold_n, loaded)
    return [Footfall(found[np.array([at])]) for at in np.flatnonzero(found.durations_s >= 0.04)]


def companion(footfall: Footfall, recording: Recording, quantity: Quantity) -> Channel | None:
    """The channel of that quantity from a footfall's own plate, on its time base."""
    plate = footfall.plate
    own = [
        c for c in recording.select(quantity) if c.source == plate.source and (footfall.split or c.side == plate.side)
    ]
    return own[0].aligned(plate) if len(own) == 1 else None


def is_step(footfall: Footfall) -> bool:
    """Whether it is whole, and neither a knock nor someone standing."""
    return footfall.whole and RUNNING_CONTACT_S[0] <= footfall.duration_s <= LONGEST_CONTACT_S


def is_crossing(footfalls: list[Footfall]) -> bool:
    """Whether a pass has a step, and nobody stands on a plate in it, as a jumper does."""
    return any(map(is_step, footfalls)) and all(each.duration_s <= LONGEST_CONTACT_S for each in footfalls)


def is_trial(recording: Recording) -> bool:
    """Whether a recording shows someone crossing plates, with too few contacts in a row for a result of its own."""
    if recording.duration_s > LONGEST_TRIAL_S:
        return False
    passes = find_passes(recording)
    return any(map(is_crossing, passes)) and max(map(len, passes)) <= MOST_IN_A_PASS
