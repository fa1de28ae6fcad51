"""The result of the walking method."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.recording import GRAVITY_M_S2, Bools, Channel, Floats, Quantity
from gaitcore.results import KeyFigure, Result, StepCurves, Verdict, result_json
from gaitcore.symmetry.labels import UNMATCHED
from gaitcore.symmetry.result import GaitResult
from gaitcore.walking.check import SideBySide
from gaitcore.walking.loads import COLUMNS, Load
from gaitcore.walking.model import fitted
from gaitcore.walking.settings import MEASURED, WalkingSettings
from gaitcore.walking.split import Pair
from gaitcore.walking.steps import UNSPLIT


@dataclass(frozen=True, eq=False, repr=False)
class WalkingResult(Result):
    """Two feet, left (or A) first, and in `symmetry` their steps and verdict.

    `method` is the one that could be used, or "measured". `measured` holds the feet's own channels, where
    there are such, in the order of `feet`. `shares` has the mean and deviation of each leg's share of the
    force while it trails. `side_by_side` is None when nothing was split. `place` is "treadmill" or
    "overground"; with no centre of pressure it says only which of them the walk is as long as. `loads` has those
    of shear and free moment that were measured, `fore_aft_n` each step's fore-aft force over its stance, and
    `offsets_n` the plate's zero and drift within each of the legs' signals.
    """

    symmetry: GaitResult
    method: str
    place: str
    belt_m_s: float | None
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
        assert self.symmetry.signals is not None
        return self.measured if self.measured and self.method == MEASURED else self.symmetry.signals.legs

    @property
    def vertical(self) -> Load:
        assert self.symmetry.signals is not None
        return Load(self.symmetry.signals.legs, self.offsets_n)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.symmetry.warnings

    @property
    def methods_text(self) -> str:
        return self.symmetry.methods_text

    @property
    def headline(self) -> str:
        return self.symmetry.headline

    @property
    def usual_error_n(self) -> float | None:
        """The method's mean error in double stance, on people who were left out of its fit."""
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
            return f"Summed and split again, each foot is {error_n:.0f} N from its measurement in double stance."
        return f"Split from one signal, each foot is usually about {self.usual_error_n:.0f} N out in double stance."

    @property
    def others_text(self) -> str:
        """A limp may show in step length alone, so a verdict that flags nothing is given this footnote."""
        if self.symmetry.verdict.level == "unusual":
            return ""
        found = self.symmetry.comparison.metrics.values()
        others = [each.metric.label.lower() for each in found if each.flagged and not each.metric.primary]
        return f"Unusual, though not among the measures that decide: {', '.join(others)}." if others else ""

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        figures, steps = self.symmetry.key_figures(units), self.symmetry.steps
        steps = steps[steps["included"] & steps["double_support_s"].notna()]
        if len(steps):
            share = steps["double_support_s"].sum() / steps["step_time_s"].sum()
            notes = [f"{1000 * steps['double_support_s'].mean():.0f} ms a step"]
            notes += [f"Belt about {self.belt_m_s:.2f} m/s"] if self.belt_m_s else []
            figures.append(KeyFigure("Double support", f"{100 * share:.0f} %", "\n".join(notes)))
        if (error_n := self.checked()) is not None:
            mass_kg, cop_mm = self.symmetry.mass.kg, self.checked("cop_error_mm")
            notes = [f"{100 * error_n / (mass_kg * GRAVITY_M_S2):.1f} % of body weight"] if mass_kg else []
            notes += [] if cop_mm is None else [f"Centre of pressure {cop_mm:.0f} mm"]
            figures.append(KeyFigure("Error of the split", f"{error_n:.0f} N", "\n".join(notes)))
        return figures

    @property
    def verdict(self) -> Verdict:
        return self.symmetry.verdict

    @property
    def notes(self) -> list[str]:
        return [*filter(None, [self.others_text]), *self.symmetry.notes, self.split_text]

    @property
    def step_curves(self) -> StepCurves:
        return self.symmetry.step_curves

    def event_tables(self) -> dict[str, pd.DataFrame]:
        return self.symmetry.event_tables()

    def tables(self) -> dict[str, pd.DataFrame]:
        tables = self.symmetry.tables() | {"double_stances": self._double_stances(), "share_curves": self.shares}
        return tables | ({"methods": self.side_by_side.methods} if self.side_by_side else {})

    def _double_stances(self) -> pd.DataFrame:
        return self.double_stances.assign(
            leading=np.array(self.symmetry.comparison.legs)[self.double_stances["leading"]]
        )

    def sample_table(self) -> pd.DataFrame:
        """A row a sample. A `doubtful` one is a best estimate, from outside the steps that were well split."""
        legs = [leg.lower() for leg in self.symmetry.comparison.legs]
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
        steps = self.symmetry.steps
        unsure = steps["excluded"].isin([UNSPLIT, UNMATCHED])
        loaded = first.values + second.values > 2 * self.settings.threshold_n
        return _during(steps[unsure], first) | (loaded & ~_during(steps[~unsure], first))

    def to_json(self) -> dict[str, Any]:
        return self.symmetry.to_json() | result_json(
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
