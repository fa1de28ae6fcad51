"""The result of estimating peak force from the shin."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.notices import Notice, Statement
from gaitcore.recording import GRAVITY_M_S2, Channel
from gaitcore.results import KeyFigure, Result, Tone, result_json
from gaitcore.symmetry.compare import Comparison
from gaitcore.symmetry.verdict import judge
from gaitcore.tibia.calibration import Agreement, Calibration, Gain
from gaitcore.tibia.load import find_bouts, leg_totals
from gaitcore.tibia.measured import MeasuredForce
from gaitcore.tibia.models import BASELINE, Model, model_for
from gaitcore.tibia.settings import PeakForceSettings
from gaitcore.words import counted as count_text


@dataclass(frozen=True, eq=False, repr=False)
class PeakForceResult(Result):
    """`strides` has a row a stride. Those `included` lie in the time range and are of `gait`, and make the summary.

    `signals` holds each shin's smoothed axial acceleration, up positive, in the order of `legs`. `models` has
    a row a model. Without a mass, forces are in body weights alone. `agreement` and `event_fits` need measured force.
    `load` and `bouts` are of every stride in the time range, of either gait.
    """

    gait: str
    strides: pd.DataFrame
    legs: tuple[str, ...]
    signals: tuple[Channel, ...]
    mass_kg: float | None
    mass_from_force: bool
    models: pd.DataFrame
    calibration: Calibration | None
    measured: MeasuredForce | None
    agreement: Agreement | None
    event_fits: pd.DataFrame | None
    comparison: Comparison | None
    settings: PeakForceSettings
    methods: tuple[Statement, ...]
    notices: tuple[Notice, ...]
    start: datetime | None = None

    @property
    def in_range(self) -> pd.DataFrame:
        return self.strides[self.settings.covers(self.strides["contact_s"])]

    @cached_property
    def load(self) -> pd.DataFrame:
        """A row a leg: its impacts in all and by band of tibial shock, its mean shock and its load stimulus."""
        return leg_totals(self.in_range, self.legs)

    @property
    def load_stimulus(self) -> float:
        """The mean of the legs', in body weights, from estimated force."""
        return float(self.load["load_stimulus"].mean())

    @cached_property
    def bouts(self) -> pd.DataFrame:
        """A row for each bout of walking, running, rest or no data."""
        start_s = max(min(each.start_s for each in self.signals), self.settings.start_s or 0)
        end_s = min(max(each.end_s for each in self.signals), self.settings.end_s or np.inf)
        return find_bouts(self.in_range, self.signals, start_s, end_s)

    @property
    def model(self) -> Model:
        return model_for(self.settings.method, self.settings.event, self.gait)

    @property
    def gain(self) -> Gain | None:
        """The calibration of the model in use, if it was applied."""
        return self.calibration.gains.get(self.model.key) if self.calibration else None

    @property
    def calibrated(self) -> bool:
        """A gain was applied, and nothing has changed that would put it in doubt."""
        return bool(self.gain and self.calibration and not self.calibration.doubt)

    @property
    def fitted_here(self) -> bool:
        """The calibration came from the force that the estimates are set beside, which flatters their agreement."""
        return bool(self.gain and self.calibration and self.measured and self.calibration.source == self.measured.name)

    @property
    def counted(self) -> pd.DataFrame:
        return self.strides[self.strides["included"]]

    @property
    def paired(self) -> pd.DataFrame:
        """The counted strides that have both an estimate and a measured force."""
        return self.counted.dropna(subset=["measured_n", "peak_n"])

    def unit(self, units: str) -> str:
        """The suffix of the columns to show: "bw" when that is asked for, or when there is no mass."""
        return "bw" if units == "bw" or self.mass_kg is None else "n"

    def per_newton(self, units: str) -> float:
        return 1 / (self.mass_kg * GRAVITY_M_S2) if self.mass_kg and units == "bw" else 1.0

    def mean(self, unit: str, key: str | None = None) -> tuple[float, float, float]:
        """A model's mean estimate over the counted strides, and the ends of its 95 % prediction interval."""
        row = self.models.set_index("model").loc[key or self.model.key]
        return float(row[f"peak_{unit}"]), float(row[f"low_{unit}"]), float(row[f"high_{unit}"])

    @property
    def headline(self) -> str:
        peak, low, high = (f"{each:.2f}" for each in self.mean("bw"))
        opening = "Peak force" if self.gait == "running" else "Peak force in walking"
        if self.mass_kg is None:
            return f"{opening} is about {peak} body weights (95 % prediction interval {low} to {high})."
        peak_n, low_n, high_n = (force_text(each, "n") for each in self.mean("n"))
        interval = f"95 % prediction interval {low_n} to {high_n} N"
        return f"{opening} is about {peak_n} N, or {peak} body weights ({interval})."

    @property
    def legs_sentence(self) -> str | None:
        return judge(self.comparison).sentence if self.comparison else None

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        unit, counted = self.unit(units), self.counted

        def estimate(label: str, key: str, note: str) -> KeyFigure:
            peak, low, high = (force_text(each, unit) for each in self.mean(unit, key))
            return KeyFigure(
                label, f"{peak} {unit.upper()}", f"95 % prediction interval {low} to {high}\n{note}".strip()
            )

        calibrated = ", calibrated" if self.calibrated else ", with an old gain" if self.gain else ""
        figures = [estimate("Estimate", self.model.key, self.model.label + calibrated)]
        if self.model.key != BASELINE.key:
            figures.append(estimate("From mass alone", BASELINE.key, calibrated.lstrip(", ").capitalize()))
        if self.agreement:
            scale = self.per_newton(units)
            measured = force_text(self.paired["measured_n"].mean() * scale, unit)
            error = f"RMSE {error_text(self.agreement.rmse_n * scale, unit)}, or {self.agreement.rmse_pct:.1f} %"
            detail = (
                f"{error}\n{self.agreement.strides} strides{', those of the calibration' if self.fitted_here else ''}"
            )
            figures.append(KeyFigure("Measured", f"{measured} {unit.upper()}", detail))
        clipped = counted["clipped"].mean()
        shock = f"{'≥ ' if clipped else ''}{counted['ipa_g'].mean():.1f} g"
        figures.append(
            KeyFigure("Tibial shock", shock, f"{100 * clipped:.0f} % clipped" if clipped else "Mean peak at impact")
        )
        notes = [f"{120 / counted['stride_s'].mean():.0f} steps a minute"]
        if self.mass_kg:
            notes.append(f"Mass {self.mass_kg:.1f} kg{', from the force' if self.mass_from_force else ''}")
        impacts = count_text(len(self.in_range), "impact")
        load = KeyFigure("Load stimulus", f"{self.load_stimulus:.1f} BW", f"From estimated force\n{impacts}")
        return [*figures, load, KeyFigure("Strides counted", str(len(counted)), "\n".join(notes))]

    @property
    def badge(self) -> tuple[Tone, str]:
        return "plain", "An estimate, not a measurement"

    @property
    def notes(self) -> list[str]:
        basis = f"{self.model.label}, {'' if self.calibrated else 'not '}calibrated to this athlete."
        return [basis, *filter(None, [self.legs_sentence])]

    def event_tables(self) -> dict[str, pd.DataFrame]:
        return {"strides": self.strides}

    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {"models": self.models.assign(in_use=self.models["model"] == self.model.key), "strides": self.strides}
        tables |= {"load": self.load, "bouts": self.bouts}
        if self.event_fits is not None:
            tables["event_fits"] = self.event_fits
        if self.comparison is not None:
            tables["legs"] = pd.DataFrame([{"measure": key, **each} for key, each in self._asymmetries().items()])
        return tables

    def sample_table(self) -> pd.DataFrame:
        """A row a sample of the first shin's time base: each shin's smoothed axial acceleration."""
        time_s = self.signals[0].time_s
        columns = {
            f"{leg.lower()}_axial_g".lstrip("_"): np.interp(time_s, each.time_s, each.values, np.nan, np.nan)
            for leg, each in zip(self.legs, self.signals, strict=True)
        }
        return pd.DataFrame({"time_s": time_s, **columns})

    def to_json(self) -> dict[str, Any]:
        means = {
            f"{name}_{unit}": value
            for unit in ("n", "bw")
            for name, value in zip(("peak", "low", "high"), self.mean(unit), strict=True)
        }
        return result_json(
            self,
            gait=self.gait,
            model=self.model.key,
            **means,
            mass_kg=self.mass_kg,
            channels=[signal.name for signal in self.signals],
            legs=self.legs,
            models=self.models,
            calibration=self.calibration,
            calibrated=self.calibrated,
            force_offset_s=self.measured.offset_s if self.measured else None,
            agreement=self.agreement,
            event_fits=self.event_fits,
            metrics=self._asymmetries(),
            impacts=len(self.in_range),
            load_stimulus=self.load_stimulus,
            load=self.load,
            bouts=self.bouts,
            strides=self.strides,
        )

    def _asymmetries(self) -> dict[str, dict[str, float]]:
        if self.comparison is None:
            return {}
        names = [f"{leg.lower()}_mean" for leg in self.comparison.legs] + ["index_pct", "ci_low_pct", "ci_high_pct"]
        return {
            key: dict(zip(names, (*found.means, *found.index()), strict=True))
            for key, found in self.comparison.metrics.items()
        }


def force_text(value: float, unit: str) -> str:
    """To 10 N or a hundredth of a body weight: finer digits would claim what no model knows."""
    if value != value:
        return "–"
    return f"{value:.2f}" if unit == "bw" else f"{round(value, -1):.0f}"


def error_text(value: float, unit: str) -> str:
    return "–" if value != value else f"{value:.3f} BW" if unit == "bw" else f"{value:.0f} N"
