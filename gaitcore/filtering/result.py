"""The result of comparing filters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.filtering.classical import Residuals
from gaitcore.filtering.friction import Friction
from gaitcore.filtering.settings import FilteringSettings
from gaitcore.filtering.spectra import Spectrum
from gaitcore.filtering.tuning import Tuned
from gaitcore.filtering.wording import amount
from gaitcore.notices import Notice, Statement
from gaitcore.recording import Channel, Floats
from gaitcore.results import KeyFigure, Result, Tone, result_json
from gaitcore.words import listed


@dataclass(frozen=True)
class Effect:
    """A measure's mean over the steps, and its change from the unfiltered signal over the same steps.

    Both are None when a filter has taken the measure from most steps, as by smoothing an impact peak away.
    """

    mean: float | None
    change_pct: float | None


@dataclass(frozen=True, eq=False)
class Version:
    """The studied signal, unfiltered or after one filter. `effects` has the measures that the signal has."""

    channel: Channel
    spectrum: Spectrum
    effects: dict[str, Effect]
    friction: Friction | None


@dataclass(frozen=True, eq=False)
class Compared(Version):
    """`statement` is the filter as `apply_filter` applies it. `harm` says how it removes real signal, if it does."""

    number: int
    tuned: Tuned
    label: str
    statement: Statement
    removed_rms: float
    repeating_pct: float | None
    harm: str | None

    @property
    def name(self) -> str:
        return f"{self.number}. {self.label}"

    @property
    def reading(self) -> str:
        return "Removes real signal" if self.harm else "Keeps the signal"


@dataclass(frozen=True, eq=False, repr=False)
class FilteringResult(Result):
    """`modes` has a row a mode of `raw` and the residue last. `refused` gives, by number, why a filter was not run."""

    raw: Version
    filters: tuple[Compared, ...]
    refused: dict[int, str]
    modes: Floats
    mode_table: pd.DataFrame
    residuals: Residuals
    noise: float
    steps: int
    first_step_s: float | None
    is_running: bool
    body_weight_n: float | None
    settings: FilteringSettings
    methods: tuple[Statement, ...]
    notices: tuple[Notice, ...]

    @property
    def best(self) -> Compared | None:
        """Of the filters that remove no real signal, the one whose removal is nearest the noise in size."""
        harmless = [each for each in self.filters if not each.harm]
        return min(harmless, key=lambda each: abs(each.removed_rms - self.noise), default=None)

    @property
    def headline(self) -> str:
        harmful, best, unit = [each.label for each in self.filters if each.harm], self.best, self.raw.channel.unit
        if not self.filters:
            return "No filter is applied."
        removes = f"{listed(harmful)} remove{'s' if len(harmful) == 1 else ''} real signal"
        if best is None:
            return f"{removes}; a higher cutoff or the adaptive filter would remove less."
        keeps = f"keeps the shape of the {'steps' if self.steps else 'signal'}"
        does = f"removes {amount(best.removed_rms, unit)} RMS and {keeps}"
        if best.removed_rms <= 1e-4 * np.nanmax(np.abs(self.raw.channel.values)):
            does = "leaves the signal as it is"
        return f"{best.label} {does}." + (f" {removes}." if harmful else "")

    def scale(self, units: str) -> tuple[float, str]:
        """What to multiply the signal by, and its unit then. Body weights need a force and a known mass."""
        unit = self.raw.channel.unit
        return (1 / self.body_weight_n, "BW") if units == "bw" and unit == "N" and self.body_weight_n else (1.0, unit)

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        scale, unit = self.scale(units)

        def hertz(value: float | None) -> str:
            return "None" if value is None else amount(value, "Hz")

        figures = [
            KeyFigure("Noise", amount(self.noise * scale, unit), "Standard deviation of its white part"),
            KeyFigure(
                "99 % of the power below",
                hertz(self.raw.spectrum.power_99_hz),
                f"Sampled at {self.raw.channel.rate_hz:g} Hz",
            ),
            KeyFigure("Cutoff by residuals", hertz(self.residuals.cutoff_hz), "Winter's residual analysis"),
        ]
        if len(self.mode_table):
            first = self.mode_table.iloc[0]
            share = f"{first['power_pct']:.2g} % of the power, of {len(self.mode_table)} IMFs"
            figures.append(KeyFigure("First IMF", hertz(first["mean_frequency_hz"]), share))
        return figures

    @property
    def badge(self) -> tuple[Tone, str]:
        return "plain" if not self.filters else "unsure" if any(each.harm for each in self.filters) else "good", ""

    def tables(self) -> dict[str, pd.DataFrame]:
        """`filters` has a row for each measure of the unfiltered signal and of each filter."""
        rows: list[tuple[Any, ...]] = [("Unfiltered", key, mean, None, "") for key, mean in _summary(self.raw).items()]
        for each in self.filters:
            changes = {key: effect.change_pct for key, effect in each.effects.items()}
            values = _summary(each) | {"removed_rms": each.removed_rms}
            rows += [(each.name, key, value, changes.get(key), each.reading) for key, value in values.items()]
        filters = pd.DataFrame(rows, columns=["filter", "measure", "value", "change_pct", "reading"])
        densities = {f"filter_{each.number}": each.spectrum.density for each in self.filters}
        spectrum = {"frequency_hz": self.raw.spectrum.frequencies_hz, "unfiltered": self.raw.spectrum.density}
        return {
            "filters": filters.astype({"value": float, "change_pct": float}),
            "modes": self.mode_table,
            "residuals": pd.DataFrame({"cutoff_hz": self.residuals.cutoffs_hz, "residual_rms": self.residuals.rms}),
            "spectrum": pd.DataFrame(spectrum | densities),
        }

    def sample_table(self) -> pd.DataFrame:
        """A row a sample of the studied part: unfiltered, after each filter, and each mode."""
        columns = {"time_s": self.raw.channel.time_s, "unfiltered": self.raw.channel.values}
        columns |= {f"filter_{each.number}": each.channel.values for each in self.filters}
        columns |= {f"mode_{number}": mode for number, mode in enumerate(self.modes[:-1], 1)}
        return pd.DataFrame(columns | {"residue": self.modes[-1]})

    def to_json(self) -> dict[str, Any]:
        channel = self.raw.channel
        filters = [
            {
                "number": each.number,
                "label": each.label,
                "methods_text": each.statement.sentence,
                "cutoff_hz": each.tuned.cutoff_hz,
                "dropped_modes": each.tuned.dropped,
                **_summary(each),
                **_removal(each),
            }
            for each in self.filters
        ]
        return result_json(
            self,
            channel=channel.name,
            unit=channel.unit,
            studied_s=(channel.start_s, channel.end_s),
            noise=self.noise,
            residual_cutoff_hz=self.residuals.cutoff_hz,
            steps=self.steps,
            unfiltered=_summary(self.raw),
            filters=filters,
            modes=self.mode_table,
        )


def _summary(version: Version) -> dict[str, Any]:
    means = {key: effect.mean for key, effect in version.effects.items()}
    return {"power_99_hz": version.spectrum.power_99_hz, **means}


def _removal(each: Compared) -> dict[str, Any]:
    changes = {f"{key}_change_pct": effect.change_pct for key, effect in each.effects.items()}
    removal = {"removed_rms": each.removed_rms, "repeating_pct": each.repeating_pct}
    return changes | removal | {"removes_real_signal": each.harm is not None}
