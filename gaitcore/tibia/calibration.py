"""Fit the models to one athlete, and say how well estimates agree with measured force."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError
from gaitcore.recording import Bools, Floats
from gaitcore.steps.table import Steps
from gaitcore.tibia.fitted import Fitted
from gaitcore.tibia.models import EVENT_NAMES, MODELS, log_term

GAIN_RANGE = (0.2, 5.0)
MASS_TOLERANCE = 0.08
"""Looser than for a whole plate, since one leg of an uneven runner stands for both."""

_FOLDS = 4
_SAME_STRIDE_TIME = 0.04
_SAME_PUSH_OFF = 0.06
_SAME_MASS = 0.05


@dataclass(frozen=True)
class Gain:
    """What one model's estimates are multiplied by. `error_n` and `error_log` are on strides held out of the fit."""

    factor: float
    error_before_n: float
    error_n: float
    error_log: float


@dataclass(frozen=True)
class Calibration:
    """An athlete's gain for each model, and the running that it came from.

    A model's error is mostly a bias for each runner, and one trial at one pace can pin down no more than that.
    `model` is the fingerprint of the fit that the gains correct, `force_mass_kg` the mass that the force showed, and
    `mp_g` the typical MP; release 0.1.0 kept none of them. `origin` tells a workspace what to fit it to again.
    With a `doubt`, which is a sentence, it narrows no interval and no estimate is called calibrated.
    """

    gains: dict[str, Gain]
    strides: int
    stride_s: float
    push_off_s: float
    mass_kg: float
    cutoff_hz: float
    source: str
    model: str | None = None
    force_mass_kg: float | None = None
    mp_g: float | None = None
    origin: dict[str, Any] | None = None
    doubt: str | None = None

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        try:
            gains = {key: Gain(**{n: float(x) for n, x in gain.items()}) for key, gain in stored["gains"].items()}
            numbers = [float(stored[name]) for name in ("stride_s", "push_off_s", "mass_kg", "cutoff_hz")]
            stride_s, push_off_s, mass_kg, cutoff_hz = numbers
            found = cls(gains, int(stored["strides"]), stride_s, push_off_s, mass_kg, cutoff_hz, str(stored["source"]))
            later: dict[str, Any] = {"model": str, "force_mass_kg": float, "mp_g": float, "origin": dict, "doubt": str}
            found = replace(found, **{n: kind(stored[n]) for n, kind in later.items() if stored.get(n) is not None})
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
            raise InvalidValueError("This is not a calibration that Gaitcore saved. Calibrate again.") from error
        sound = [GAIN_RANGE[0] <= gain.factor <= GAIN_RANGE[1] and 0 <= gain.error_log < 5 for gain in gains.values()]
        sound += [0 < number < np.inf for number in (*numbers, found.force_mass_kg or 1)]
        if not (all(sound) and np.isfinite(found.mp_g or 0)):
            raise InvalidValueError("This calibration holds numbers that no athlete could give. Calibrate again.")
        return found

    def for_today(self, mass_kg: float | None, fit: Fitted) -> Self:
        """As it holds for this mass and these models.

        On the day, the athlete weighed something between the mass that was entered and the one that the force
        showed. As far as today's mass lies that way, it corrects the entry; beyond that, the athlete has changed.
        """
        if self.doubt:
            return self
        if self.model != fit.fingerprint or self.force_mass_kg is None:
            return replace(
                self,
                doubt="The calibration was fitted to an earlier model. Its gain is applied, but may be several percent "
                "out, so the interval is not narrowed.",
            )
        # One leg's impulse shows the mass only roughly, so it overrules no entry that it is near to.
        entry_holds = abs(self.force_mass_kg / self.mass_kg - 1) <= MASS_TOLERANCE
        mass_kg = mass_kg or (self.mass_kg if entry_holds else self.force_mass_kg)
        then_kg = sorted((mass_kg, self.mass_kg, self.force_mass_kg))[1]
        gains = {
            key: replace(gain, factor=gain.factor * ratio)
            for key, gain in self.gains.items()
            if key in MODELS and (ratio := self._size(key, self.mass_kg) / self._size(key, then_kg)) > 0
        }
        doubt = (
            f"The calibration was made at {then_kg:.0f} kg, and the mass is now {mass_kg:.0f} kg. Its gain is applied, "
            "but the interval is not narrowed."
        )
        changed = abs(mass_kg / then_kg - 1) > _SAME_MASS
        return replace(self, gains=gains, mass_kg=then_kg, doubt=doubt if changed else None)

    def _size(self, key: str, mass_kg: float) -> float:
        """What a model's estimate of the calibration's run is proportional to."""
        equation = MODELS[key].equation
        return mass_kg if equation is None else float(equation(self.mp_g or 0, mass_kg)) or np.nan

    def at_its_pace(self, strides: Steps) -> Bools:
        same_stride = np.abs(strides["steady_stride_s"] / self.stride_s - 1) <= _SAME_STRIDE_TIME
        return np.asarray(same_stride & (np.abs(strides["steady_push_off_s"] / self.push_off_s - 1) <= _SAME_PUSH_OFF))


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def fit_gain(estimated_n: Floats, measured_n: Floats) -> Gain:
    """The error comes from holding out each quarter of the strides in turn, whole, since neighbours are alike."""
    needed = np.log(measured_n / estimated_n)
    fold = np.arange(len(needed)) * _FOLDS // len(needed)
    from_others = (needed.sum() - np.bincount(fold, needed)) / (len(needed) - np.bincount(fold))
    held_out_n = estimated_n * np.exp(from_others[fold])
    return Gain(
        float(np.exp(needed.mean())),
        rms(estimated_n - measured_n),
        rms(held_out_n - measured_n),
        rms(np.log(held_out_n / measured_n)),
    )


@dataclass(frozen=True)
class Agreement:
    """Estimated minus measured peak force. The limits are Bland and Altman's, 1.96 deviations from the bias."""

    strides: int
    rmse_n: float
    rmse_pct: float
    bias_n: float
    limits_n: tuple[float, float]
    correlation: float
    covered_pct: float

    @classmethod
    def of(cls, paired: pd.DataFrame) -> Self:
        measured_n = paired["measured_n"].to_numpy()
        error_n = paired["peak_n"].to_numpy() - measured_n
        bias_n, reach_n = float(error_n.mean()), 1.96 * float(error_n.std(ddof=1))
        return cls(
            len(paired),
            rms(error_n),
            100 * rms(error_n) / float(measured_n.mean()),
            bias_n,
            (bias_n - reach_n, bias_n + reach_n),
            correlation(paired["peak_n"].to_numpy(), measured_n),
            100 * float(paired["measured_n"].between(paired["low_n"], paired["high_n"]).mean()),
        )


def correlation(first: Floats, second: Floats) -> float:
    """Pearson's r, or NaN when either never changes."""
    if min(np.ptp(first), np.ptp(second)) < 1e-9:
        return np.nan
    return float(np.corrcoef(first, second)[0, 1])


def event_fits(paired: pd.DataFrame) -> pd.DataFrame:
    """The paper's Table II for one athlete: measured force against each event, by a line and by a logarithm."""
    rows, measured_n = [], paired["measured_n"].to_numpy()
    for event in EVENT_NAMES:
        row: dict[str, Any] = {"event": event}
        size_g = paired[f"{event}_g"].to_numpy()
        for form, term in (("linear", size_g), ("log", log_term(size_g))):
            terms = np.column_stack([term, np.ones(len(term))])
            slope, offset = np.linalg.lstsq(terms, measured_n)[0]
            row |= {f"{form}_r": correlation(term, measured_n), f"{form}_slope_n": slope, f"{form}_offset_n": offset}
            row[f"{form}_rmse_n"] = rms(slope * term + offset - measured_n)
        rows.append(row)
    return pd.DataFrame(rows)
