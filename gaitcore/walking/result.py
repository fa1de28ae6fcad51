"""The result of the walking method."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.recording import GRAVITY_M_S2, Bools, Channel, Floats, Quantity
from gaitcore.results import KeyFigure, result_json
from gaitcore.symmetry.labels import UNMATCHED
from gaitcore.symmetry.result import GaitResult
from gaitcore.walking.check import SideBySide
from gaitcore.walking.loads import COLUMNS, Load
from gaitcore.walking.model import fitted
from gaitcore.walking.settings import MEASURED, WalkingSettings
from gaitcore.walking.split import Pair
from gaitcore.walking.steps import UNSPLIT


@dataclass(frozen=True, eq=False, repr=False)
class WalkingResult(GaitResult):
    """Two feet, left (or A) first, beside their steps and verdict.

    `method` is the one that could be used, or "measured". `measured` holds the feet's own channels, where
    there are such, in the order of `feet`. `shares` has the mean and deviation of each leg's share of the
    force while it trails. `side_by_side` is None when nothing was split. `place` is "treadmill" or
    "overground"; with no centre of pressure it says only which of them the walk is as long as. `loads` has those
    of shear and free moment that were measured, `fore_aft_n` each step's fore-aft force over its stance, and
    `offsets_n` the plate's zero and drift within each of the legs' signals.
    """

    method: str
    place: str
    double_stances: pd.DataFrame
    cop_ap: Pair | None
    cop_ml: Pair | None
    measured: Pair | None
    shares: pd.DataFrame
    side_by_side: SideBySide | None
    settings: WalkingSettings
    offsets_n: Floats
    loads: dict[Quantity, Load]
    fore_aft_n: Floats | None

    @property
    def feet(self) -> Pair:
        """Each foot's vertical force, with any offset kept."""
        assert self.signals is not None
        return self.measured if self.measured and self.method == MEASURED else self.signals.legs

    @property
    def vertical(self) -> Load:
        assert self.signals is not None
        return Load(self.signals.legs, self.offsets_n)

    @property
    def belt_m_s(self) -> float | None:
        """In the time range, and of several stages in the one that the verdict is about."""
        return self.stage.belt_m_s

    @property
    def usual_error_n(self) -> float | None:
        """The method's mean error in double support, on people who were left out of its fit."""
        return None if self.method == MEASURED else fitted().errors_n[self.method][self.place]

    def checked(self, error: str = "force_error_n") -> float | None:
        """In check mode, the mean error against the measured feet: this one, or "cop_error_mm"."""
        if self.side_by_side is None or error not in self.side_by_side.methods:
            return None
        value = self.side_by_side.methods.set_index("method").loc[self.method, error]
        return None if np.isnan(value) else float(value)

    @property
    def split_text(self) -> str:
        """Where the two feet come from, and how far to trust them."""
        if self.method == MEASURED:
            return "Both feet were measured, so nothing was split."
        if (error_n := self.checked()) is not None:
            return f"Summed and split again, each foot is {error_n:.0f} N from its measurement in double support."
        return f"Split from one signal, each foot is usually about {self.usual_error_n:.0f} N out in double support."

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        figures = super().key_figures(units)
        if share_pct := self.stage.double_support_pct:
            notes = [f"{1000 * self.counted['double_support_s'].mean():.0f} ms a step"]
            figures.append(KeyFigure("Double support", f"{share_pct:.0f} %", "\n".join(notes)))
        if (error_n := self.checked()) is not None:
            mass_kg, cop_mm = self.mass.kg, self.checked("cop_error_mm")
            notes = [f"{100 * error_n / (mass_kg * GRAVITY_M_S2):.1f} % of body weight"] if mass_kg else []
            notes += [] if cop_mm is None else [f"Centre of pressure {cop_mm:.0f} mm"]
            figures.append(KeyFigure("Error of the split", f"{error_n:.0f} N", "\n".join(notes)))
        return figures

    @property
    def notes(self) -> list[str]:
        return [*super().notes, self.split_text]

    def tables(self) -> dict[str, pd.DataFrame]:
        tables = super().tables() | {"double_stances": self._double_stances(), "share_curves": self.shares}
        return tables | ({"methods": self.side_by_side.methods} if self.side_by_side else {})

    def _double_stances(self) -> pd.DataFrame:
        return self.double_stances.assign(leading=np.array(self.comparison.legs)[self.double_stances["leading"]])

    def sample_table(self) -> pd.DataFrame:
        """A row a sample. A `doubtful` one is a best estimate, from outside the steps that were well split."""
        legs = [leg.lower() for leg in self.comparison.legs]
        columns: dict[str, Floats | np.ndarray] = {"time_s": self.feet[0].time_s}
        for pair, suffix in ((self.feet, "n"), (self.cop_ap, "cop_ap_mm"), (self.cop_ml, "cop_ml_mm")):
            for at, leg in enumerate(legs):
                columns[f"{leg}_{suffix}"] = pair[at].values if pair else np.full(len(self.feet[0]), np.nan)
        columns["doubtful"] = self._doubtful().astype(np.int8)
        for quantity, load in self.loads.items():
            columns |= {f"{leg}_{COLUMNS[quantity]}": foot.values for leg, foot in zip(legs, load.feet, strict=True)}
        return pd.DataFrame(columns)

    def _doubtful(self) -> Bools:
        first, second = self.feet
        if self.method == MEASURED:
            return np.zeros(len(first), dtype=bool)
        steps = self.steps
        unsure = steps["excluded"].isin([UNSPLIT, UNMATCHED])
        loaded = first.values + second.values > 2 * self.settings.threshold_n
        return _during(steps[unsure], first) | (loaded & ~_during(steps[~unsure], first))

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | result_json(
            self,
            method=self.method,
            place=self.place if self.cop_ap else None,
            belt_m_s=self.belt_m_s,
            usual_error_n=self.usual_error_n,
            force_error_n=self.checked(),
            cop_error_mm=self.checked("cop_error_mm"),
            double_stances=self._double_stances(),
            methods=self.side_by_side.methods if self.side_by_side else [],
        )


def _during(steps: pd.DataFrame, like: Channel) -> Bools:
    changes = np.zeros(len(like) + 1, dtype=np.int32)
    for column, change in (("contact_s", 1), ("toe_off_s", -1)):
        np.add.at(changes, np.ceil((steps[column].to_numpy() - like.start_s) * like.rate_hz).astype(np.intp), change)
    return np.cumsum(changes[:-1]) > 0
