"""A peak-force result as rows of text. A table with nothing to show has no rows."""

import math

from gaitcore.analyses._base import TableOptions
from gaitcore.figures.parts import in_unit
from gaitcore.results import Table
from gaitcore.symmetry.indices import INDICES
from gaitcore.tibia.calibration import Calibration
from gaitcore.tibia.load import BANDS_G
from gaitcore.tibia.models import Model
from gaitcore.tibia.result import PeakForceResult, error_text, force_text
from gaitcore.tibia.settings import EVENTS
from gaitcore.words import duration_text, number, unbroken


def model_table(result: PeakForceResult, units: str = "n") -> Table:
    unit, measured = result.unit(units), result.agreement is not None
    headings = ["Model", f"Estimate ({unit.upper()})", "95 % prediction interval", *(["RMSE here"] if measured else [])]
    headings += ["Error, real sensor", "Error, across speeds"]
    rows = []
    for model in result.models.to_dict("records"):
        peak, low, high = (force_text(model[f"{name}_{unit}"], unit) for name in ("peak", "low", "high"))
        row = [model["label"] + (" (in use)" if model["model"] == result.model.key else "")]
        row += [peak, f"{low} to {high}"] if peak != "–" else [peak, "needs the mass" if not result.mass_kg else "–"]
        row += [error_text(model["rmse_n"] * result.per_newton(units), unit)] if measured else []
        errors_pct = (model[f"{name}_error_pct"] for name in ("sensor", "markers"))
        row += [f"{each:.1f} %" if each else "–" for each in errors_pct]
        rows.append(row)
    return Table("The models side by side", headings, rows, range(1, len(headings)), key="models")


def event_table(result: PeakForceResult, units: str = "n") -> Table:
    headings = ["Event", "r, logarithmic", "r, linear", "RMSE, logarithmic", "RMSE, linear"]
    rows = []
    for fit in () if result.event_fits is None else result.event_fits.to_dict("records"):
        sizes = [number(fit[f"{form}_r"], 2, signed=False) for form in ("log", "linear")]
        errors = [fit[f"{form}_rmse_n"] * result.per_newton(units) for form in ("log", "linear")]
        rows.append([EVENTS[fit["event"]], *sizes, *(error_text(error, result.unit(units)) for error in errors)])
    return Table("Correlations by event", headings, rows, range(1, 5), key="events")


def leg_table(result: PeakForceResult) -> Table:
    if result.comparison is None:
        return Table("Left against right", [], [], key="legs")
    index, rows = INDICES[result.settings.index], []
    for found in result.comparison.metrics.values():
        interval = found.index(result.settings.index)
        reading = "Cannot tell" if found.unsure else "Clear" if found.clear else "Not clear"
        rows.append(
            [
                found.metric.label,
                *map(found.metric.text, found.means),
                index.text(interval[0]),
                index.span(interval),
                reading,
            ]
        )
    legs = [leg.capitalize() for leg in result.comparison.legs]
    headings = ["Measure", *legs, in_unit("Index", index.unit), "95 % CI", "Reading"]
    return Table("Left against right", headings, rows, range(1, 5), key="legs")


def load_table(result: PeakForceResult) -> Table:
    headings = [
        "Leg",
        "Impacts",
        *(unbroken(band_name(band)) for band in BANDS_G),
        "Mean shock (g)",
        "Load stimulus, estimated (BW)",
    ]
    rows = [
        [
            leg["side"].capitalize() or "Shin",
            *(f"{leg[name]:,}" for name in ("impacts", *(f"{band}_impacts" for band in BANDS_G))),
            "≥ " * bool(leg["clipped_impacts"]) + number(leg["tibial_shock_g"], signed=False),
            number(leg["load_stimulus"], 2, signed=False),
        ]
        for leg in result.load.to_dict("records")
    ]
    return Table("Impacts and load", headings, rows, range(1, len(headings)), key="load")


def band_name(band: str) -> str:
    low, high = BANDS_G[band]
    return f"Under {high} g" if not low else f"{low} g or more" if math.isinf(high) else f"{low} to {high} g"


def bout_table(result: PeakForceResult) -> Table:
    """A row an activity. A session of one bout has none."""
    rows = []
    for activity, own in result.bouts.groupby("activity") if len(result.bouts) > 1 else ():
        shock_g = (own["tibial_shock_g"] * own["impacts"]).sum() / (own["impacts"].sum() or math.nan)
        counts = [duration_text(own["duration_s"].sum()), str(len(own)), f"{own['impacts'].sum():,}"]
        rows.append([str(activity).capitalize(), *counts, number(shock_g, signed=False)])
    headings = ["Activity", "Time", "Bouts", "Impacts", "Mean tibial shock (g)"]
    return Table("Walking, running and rest", headings, rows, range(1, 5), key="bouts")


def result_tables(result: PeakForceResult, table_options: TableOptions) -> list[Table]:
    made = model_table(result, table_options.units), event_table(result, table_options.units), leg_table(result)
    return [each for each in (*made, load_table(result), bout_table(result)) if each.rows]


def agreement_sentence(result: PeakForceResult, units: str = "n") -> str:
    found = result.agreement
    if found is None:
        return ""
    rmse, bias = (
        error_text(abs(x) * result.per_newton(units), result.unit(units)) for x in (found.rmse_n, found.bias_n)
    )
    lean = f"is {bias} too {'high' if found.bias_n > 0 else 'low'}" if abs(found.bias_n) >= 1 else "is right"
    return (
        f"Over {found.strides} strides the RMSE is {rmse} ({found.rmse_pct:.1f} %). The estimate {lean} on average, "
        f"and {found.covered_pct:.0f} % of measured peaks lie within their interval."
        + (" The calibration was fitted to these strides, which flatters the agreement." if result.fitted_here else "")
    )


def calibration_sentence(calibration: Calibration, model: Model) -> str:
    if calibration.doubt:
        return calibration.doubt
    opening = f"Calibrated on {calibration.strides} strides of “{calibration.source}”"
    if (gain := calibration.gains.get(model.key)) is None:
        return f"{opening}, with no gain for this model."
    return (
        f"{opening}: estimates are multiplied by {gain.factor:.3f}. On strides that it was not fitted to, the RMSE is "
        f"{gain.error_n:.0f} N, against {gain.error_before_n:.0f} N without it."
    )


def models_sentence(result: PeakForceResult) -> str:
    people, without = ("runners", "markers") if result.gait == "running" else ("walkers", "force plates")
    errors = result.models.set_index("model")["markers_error_pct"]
    return (
        f"On new {people}, across speeds, stride timing is off by {errors['timing']:.1f} % and a guess from body mass "
        f"by {errors['mass']:.1f} %. Those figures come from {without}; the real sensor's rest on two or three people "
        "at one speed. Bars are 95 % prediction intervals"
        + (", and the line is the measured mean." if result.agreement else ".")
        + (" Every model here has the athlete's gain." if result.gain else "")
    )
