"""A model's estimates: for each stride with its prediction interval, and as a curve over its one input."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitcore.recording import GRAVITY_M_S2, Floats
from gaitcore.signals.gaps import known_mean
from gaitcore.steps.table import Columns, columns_of, rows_of
from gaitcore.tibia.calibration import Calibration
from gaitcore.tibia.fitted import Fitted, fitted
from gaitcore.tibia.models import BASELINE, EVENT_NAMES, Model, model_for, models_of
from gaitcore.tibia.result import PeakForceResult
from gaitcore.tibia.strides import TIMING
from gaitcore.words import capitalised

_POINTS = 120
_DRAWN_AGAINST = {
    "running": ("steady_push_off_s", "Heel strike to push-off (s)"),
    "walking": ("steady_stride_s", "Stride time (s)"),
}


def estimate(
    strides: pd.DataFrame, model: Model, mass_kg: float | None, calibration: Calibration | None, fit: Fitted
) -> pd.DataFrame:
    """The peak and the ends of its 95 % prediction interval, in body weights and, given a mass, in newtons.

    A stride of the other gait takes that gait's model of the same name. Only running is calibrated.
    """
    return pd.DataFrame(_estimated(columns_of(strides), model, mass_kg, calibration, fit), strides.index)


def _estimated(
    strides: Columns, model: Model, mass_kg: float | None, calibration: Calibration | None, fit: Fitted
) -> Columns:
    peak, margin = np.full((2, len(strides["gait"])), np.nan)
    for gait in set(strides["gait"]):
        own = strides["gait"] == gait
        suited = model if gait == model.gait else model_for(model.key, "", gait)
        peak[own], margin[own] = _with_margin(rows_of(strides, own), suited, mass_kg, calibration, fit)
    in_bw = {"peak": peak, "low": peak * np.exp(-margin), "high": peak * np.exp(margin)}
    weight_n = mass_kg * GRAVITY_M_S2 if mass_kg else np.nan
    columns = {f"{name}_n": weight_n * values for name, values in in_bw.items()}
    return columns | {f"{name}_bw": values for name, values in in_bw.items()}


def _with_margin(
    strides: Columns, model: Model, mass_kg: float | None, calibration: Calibration | None, fit: Fitted
) -> tuple[Floats, Floats]:
    stated, peak = model.stated(fit), model.peak_bw(strides, mass_kg, fit)
    margin = np.full(len(peak), stated.margin)
    if calibration is not None and model.gait == "running" and (gain := calibration.gains.get(model.key)):
        peak = peak * gain.factor
        scatter = 2 * gain.error_log
        elsewhere = max(stated.calibrated_margin, stated.margin, scatter)
        same_pace = min(np.hypot(scatter, stated.repeat_margin), elsewhere)
        margin = np.where(calibration.at_its_pace(strides) & (calibration.doubt is None), same_pace, elsewhere)
    return peak, np.where(model.shallow(strides), np.maximum(margin, stated.shallow_margin), margin)


def side_by_side(
    strides: pd.DataFrame, mass_kg: float | None, calibration: Calibration | None, fit: Fitted
) -> pd.DataFrame:
    """A row for each model of their gait: its mean estimate, its error on new people, and any error here."""
    rows, columns = [], columns_of(strides)
    for model in models_of(strides["gait"].iloc[0]).values():
        found, stated = _estimated(columns, model, mass_kg, calibration, fit), model.stated(fit)
        rows.append(
            {
                "label": model.label,
                **{name: known_mean(values) for name, values in found.items()},
                "rmse_n": known_mean((found["peak_n"] - columns["measured_n"]) ** 2) ** 0.5,
                "sensor_error_pct": stated.sensor_error_pct,
                "markers_error_pct": stated.markers_error_pct,
                "model": model.key,
            }
        )
    return pd.DataFrame(rows)


@dataclass(frozen=True, eq=False)
class Curve:
    """`estimates` and `baseline` have a row for each `x`, which stands for the strides' `column`."""

    model: Model
    column: str
    label: str
    x: Floats
    estimates: pd.DataFrame
    baseline: pd.DataFrame


def model_curve(result: PeakForceResult, model: Model, event: str, mass_kg: float | None) -> Curve:
    """Every other input is held at the recording's median, but the release moves with the push-off.

    Mass alone is drawn against `event`, which it ignores.
    """
    counted, fit = result.counted, fitted()
    model = model_for(model.key, event, "walking") if result.gait == "walking" else model
    if model.key == "timing":
        column, label = _DRAWN_AGAINST[result.gait]
        x = np.linspace(*model.ranges(fit)[column], _POINTS)
    else:
        event = model.event or event
        name = EVENT_NAMES[event]
        column, label = f"{event}_g", f"{capitalised(name)} (g)"
        x = np.linspace(min(max(counted[column].min(), -0.9), 0), max(1.2 * counted[column].max(), 8), _POINTS)
    held = counted[[*TIMING, *(f"{name}_g" for name in EVENT_NAMES)]].median().to_dict()
    strides = pd.DataFrame(held | {column: x, "gait": result.gait})
    strides["steady_release_s"] += strides["steady_push_off_s"] - held["steady_push_off_s"]
    own, baseline = (estimate(strides, each, mass_kg, result.calibration, fit) for each in (model, BASELINE))
    return Curve(model, column, label, x, own, baseline)
