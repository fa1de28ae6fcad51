"""The public walking recordings, each with what its two feet measured."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy import ndimage

import gaitcore
from gaitcore.recording import SHEARS, Bools, Channel, Floats, Quantity, Recording, Side
from gaitcore.signals.gaps import runs
from gaitcore.walking.loads import resultant
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate, plate_of
from gaitcore.walking.settings import WalkingSettings
from gaitcore.walking.transfers import find_transfers
from validation._data import reference_data

_SIDES: tuple[Side, Side] = ("left", "right")


@dataclass(frozen=True, eq=False)
class Trial:
    """`force_n` and `ap_mm` have a row for the left foot and one for the right, as has each axis of `shear_n`.

    `both` is true where each bears 20 N. `true` has those stretches that are a whole double support, and
    `found` those that the centre of pressure shows, less any in which a foot lay across both belts.
    """

    name: str
    place: str
    person: str
    recording: Recording
    plate: Plate
    force_n: Floats
    shear_n: Floats
    ap_mm: Floats
    both: Bools
    true: Phases
    found: Phases

    @property
    def two_plates(self) -> Recording:
        """The two feet as they were measured."""
        by_quantity = zip((Quantity.VERTICAL_FORCE, *SHEARS), (self.force_n, *self.shear_n), strict=True)
        return Recording(
            tuple(
                Channel(f"{side} {quantity}", feet[at], self.plate.rate_hz, quantity, side=side)
                for quantity, feet in by_quantity
                for at, side in enumerate(_SIDES)
            )
        )

    @property
    def whole(self) -> dict[Quantity, Channel]:
        return resultant(self.recording, self.plate.raw)

    def trailing(self, phases: Phases) -> np.ndarray:
        """The row of the foot that bears the load as each phase starts."""
        return self.force_n[:, phases.start].argmax(axis=0)


@cache
def trials() -> list[Trial]:
    found = []
    for path in sorted((reference_data() / "walking-3d").glob("*.csv")):
        recording, truth = gaitcore.read(path), pd.read_csv(path.parent / "truth" / path.name)
        plate = plate_of(recording, WalkingSettings().cutoff_hz)
        force_n = truth[["left_n", "right_n"]].to_numpy().T
        shear_n = np.array([truth[[f"left_{axis}_n", f"right_{axis}_n"]].to_numpy().T for axis in ("ap", "ml")])
        ap_mm, with_cop = np.full(force_n.shape, np.nan), reference_data() / "walking" / "truth" / path.name
        if with_cop.exists():
            ap_mm = pd.read_csv(with_cop)[["left_cop_ap_mm", "right_cop_ap_mm"]].to_numpy().T
        both = ndimage.binary_opening(force_n > 20, np.ones((1, int(0.2 * plate.rate_hz)))).all(axis=0)
        start, stop = runs(both)
        whole = (start > 0) & (stop < len(both)) & (stop - start > 1) & (stop - start < 0.8 * plate.rate_hz)
        true = Phases.of(start, stop - 1, np.searchsorted(plate.pass_starts, start, side="right") - 1)[whole]
        place = path.stem.split("_")[0]
        person = path.stem.split("_")[1] if place == "overground" else path.stem
        phases, margin = find_transfers(plate), round(0.04 * plate.rate_hz)
        lighter_n = force_n.min(axis=0).take([phases.start - margin, phases.end + margin], mode="clip")
        phases = phases[(lighter_n < 30).all(axis=0) | (place == "overground")]
        found.append(Trial(path.stem, place, person, recording, plate, force_n, shear_n, ap_mm, both, true, phases))
    return found
