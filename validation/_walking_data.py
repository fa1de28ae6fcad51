"""The public walking recordings, each with what its two feet measured."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy import ndimage

import gaitcore
from gaitcore.recording import Bools, Channel, Floats, Recording, Side
from gaitcore.signals.gaps import runs
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate, plate_of
from gaitcore.walking.settings import WalkingSettings
from gaitcore.walking.transfers import find_transfers
from validation._data import reference_data

_SIDES: tuple[Side, Side] = ("left", "right")


@dataclass(frozen=True, eq=False)
class Trial:
    """`force_n` and `ap_mm` have a row for the left foot and one for the right.

    `both` is true where each bears 20 N. `true` has those stretches that are a whole double stance, and
    `found` what the centre of pressure shows.
    """

    name: str
    place: str
    person: str
    recording: Recording
    plate: Plate
    force_n: Floats
    ap_mm: Floats
    both: Bools
    true: Phases
    found: Phases

    @property
    def two_plates(self) -> Recording:
        """The two feet as they were measured."""
        left, right = (Channel(side, self.force_n[at], self.plate.rate_hz, side=side) for at, side in enumerate(_SIDES))
        return Recording((left, right))

    def trailing(self, phases: Phases) -> np.ndarray:
        """The row of the foot that bears the load as each phase starts."""
        return self.force_n[:, phases.start].argmax(axis=0)


@cache
def trials() -> list[Trial]:
    found = []
    for path in sorted((reference_data() / "walking").glob("*.csv")):
        recording, truth = gaitcore.read(path), pd.read_csv(path.parent / "truth" / path.name)
        plate = plate_of(recording, WalkingSettings().cutoff_hz)
        force_n = truth[["left_n", "right_n"]].to_numpy().T
        ap_mm = truth[["left_cop_ap_mm", "right_cop_ap_mm"]].to_numpy().T
        both = ndimage.binary_opening(force_n > 20, np.ones((1, int(0.2 * plate.rate_hz)))).all(axis=0)
        start, stop = runs(both)
        whole = (start > 0) & (stop < len(both)) & (stop - start > 1) & (stop - start < 0.8 * plate.rate_hz)
        true = Phases.of(start, stop - 1, np.searchsorted(plate.pass_starts, start, side="right") - 1)[whole]
        place, person, *_ = path.stem.split("_")
        found.append(
            Trial(path.stem, place, person, recording, plate, force_n, ap_mm, both, true, find_transfers(plate))
        )
    return found
