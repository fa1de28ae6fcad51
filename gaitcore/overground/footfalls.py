"""Find each plate's loaded stretches in an overground trial."""

from dataclasses import dataclass

import numpy as np

from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.signals.contacts import LIGHTEST_PEAK_N, RUNNING_CONTACT_S
from gaitcore.signals.forces import aligned, force_channels
from gaitcore.signals.gaps import runs
from gaitcore.signals.smoothing import lowpass
from gaitcore.signals.windows import crossing

LONGEST_TRIAL_S = 300.0
MOST_IN_A_PASS = 8
"""More contacts in a row than this are a treadmill's or an insole's, and make a result by themselves."""
_BETWEEN_PASSES_S = 1.0
_LONGEST_LOAD_S = 2.5
_LIGHTEST_N = LIGHTEST_PEAK_N / 2


@dataclass(frozen=True, eq=False)
class Footfall:
    """One loaded stretch of a plate. `contact` and `toe_off` are in samples, and `smooth_n` is zeroed.

    It is `crowded` when several feet were on the plate. With `split`, `plate` is one foot's share of such a load.
    """

    plate: Channel
    smooth_n: Floats
    zero_n: float
    contact: float
    toe_off: float
    whole: bool
    crowded: bool = False
    split: bool = False

    @property
    def contact_s(self) -> float:
        return self.plate.start_s + self.contact / self.plate.rate_hz

    @property
    def toe_off_s(self) -> float:
        return self.plate.start_s + self.toe_off / self.plate.rate_hz

    @property
    def duration_s(self) -> float:
        return self.toe_off_s - self.contact_s

    @property
    def samples(self) -> slice:
        return slice(int(np.ceil(self.contact)), int(self.toe_off) + 1)


def find_passes(recording: Recording, cutoff_hz: float = 40.0, threshold_n: float = 50.0) -> list[list[Footfall]]:
    """The footfalls on all plates in order of time, with a list for each crossing of the plates."""
    found = [each for plate in force_channels(recording) for each in _on_plate(plate, cutoff_hz, threshold_n)]
    passes: list[list[Footfall]] = []
    left_s = -np.inf
    for footfall in sorted(found, key=lambda each: each.contact_s):
        if footfall.contact_s - left_s > _BETWEEN_PASSES_S:
            passes.append([])
        passes[-1].append(footfall)
        left_s = max(left_s, footfall.toe_off_s)
    return passes


def _on_plate(plate: Channel, cutoff_hz: float, threshold_n: float) -> list[Footfall]:
    smooth = lowpass(plate, cutoff_hz)
    known = smooth[~np.isnan(smooth)]
    if not len(known):
        return []
    low, high = np.percentile(known, 0.5), known.max()
    # A plate that someone is on all the time has no zero to show.
    if high - low < _LIGHTEST_N or low > 0.35 * high:
        return []
    zero_n = float(np.median(known[known < low + 0.05 * (high - low)]))
    return loaded_stretches(plate, smooth - zero_n, zero_n, threshold_n)


def loaded_stretches(plate: Channel, smooth: Floats, zero_n: float, threshold_n: float) -> list[Footfall]:
    found = []
    for start, stop in zip(*runs(smooth > threshold_n), strict=True):
        if smooth[start:stop].max() < max(_LIGHTEST_N, 2 * threshold_n) or stop - start < 0.04 * plate.rate_hz:
            continue
        whole = bool(start > 0 and stop < len(smooth) and not np.isnan(smooth[start - 1] + smooth[stop]))
        edges = crossing(smooth, np.array([start - 1, stop - 1]), threshold_n) if whole else (start, stop - 1)
        found.append(Footfall(plate, smooth, zero_n, float(edges[0]), float(edges[1]), whole))
    return found


def companion(footfall: Footfall, recording: Recording, quantity: Quantity) -> Channel | None:
    """The channel of that quantity from a footfall's own plate, on its time base."""
    plate = footfall.plate
    own = [
        c for c in recording.select(quantity) if c.source == plate.source and (footfall.split or c.side == plate.side)
    ]
    return aligned(own[0], plate) if len(own) == 1 else None


def is_step(footfall: Footfall) -> bool:
    """Whether it is whole, and neither a knock nor someone standing."""
    return footfall.whole and RUNNING_CONTACT_S[0] <= footfall.duration_s <= _LONGEST_LOAD_S


def is_crossing(footfalls: list[Footfall]) -> bool:
    """Whether a pass has a step, and nobody stands on a plate in it, as a jumper does."""
    return any(map(is_step, footfalls)) and all(each.duration_s <= _LONGEST_LOAD_S for each in footfalls)


def is_trial(recording: Recording) -> bool:
    """Whether a recording shows someone crossing plates, with too few contacts in a row for a result of its own."""
    if recording.duration_s > LONGEST_TRIAL_S:
        return False
    passes = find_passes(recording)
    return any(map(is_crossing, passes)) and max(map(len, passes)) <= MOST_IN_A_PASS
