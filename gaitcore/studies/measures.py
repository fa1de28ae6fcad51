"""What one recording gives to a study: each measure by side, with forces in body weights, and its mean stance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.notices import Notice, Statement
from gaitcore.recording import Bools
from gaitcore.symmetry.metrics import Metric
from gaitcore.symmetry.result import GaitResult

BOTH, SIGNED, UNSIGNED = "both", "right_minus_left", "absolute_asymmetry"
SIDES = {
    BOTH: "Both legs",
    "left": "Left leg",
    "right": "Right leg",
    SIGNED: "Right minus left",
    UNSIGNED: "Absolute asymmetry",
}
"""Those that mean the same in every recording, and so can be compared. "A", "B" and "b_minus_a" do not."""
VALUE_COLUMNS = ["measure", "side", "value", "unit", "steps"]
LOADING_RATES = ("loading_rate", "peak_loading_rate")
FEWEST_FOR_VARIABILITY = 5
_VARYING = ("stride_time", "step_time", "contact_time", "swing_time", "flight_time", "step_length", "peak_force")

Value = tuple[str, str, float, str, int]


@dataclass(frozen=True)
class Measured:
    """`values` has `VALUE_COLUMNS`. `curve_bw` is the mean of the legs' mean stances, and empty with no mass.

    `codes` are those of its `notices`, and of what else a study must say of it. `stages` has the same for each of
    several stages, where any has a speed.
    It holds no array, since a thousand of those, mapped from the cache, would each keep a file open.
    """

    gait: str
    loading_rule: str
    measures: list[Metric]
    values: list[Value]
    curve_bw: list[float]
    methods: tuple[Statement, ...]
    notices: tuple[Notice, ...]
    codes: list[str]
    mass_kg: float | None = None
    speed_m_s: float | None = None
    stages: tuple["Measured", ...] = ()


def measured(result: GaitResult) -> Measured:
    """From the steps that count, so without turns, pauses and stumbles, over all of its stages.

    A measure that is withheld gives no value, and with peak force goes the curve.
    """
    names, weight_n = result.comparison.legs, result.weight_n("bw")
    of_leg, stages = _of_leg(result), np.asarray(result.steps.get("stage", np.zeros(len(result.steps))))
    means: list[tuple[Metric, list[Value]]] = []
    spreads: list[tuple[Metric, list[Value]]] = []
    comparisons = [stage.comparison for stage in result.stages] or [result.comparison]
    withheld = {key for each in comparisons for key, found in each.metrics.items() if found.withheld}
    for metric in (each.metric for key, each in result.comparison.metrics.items() if key not in withheld):
        column = result.steps[metric.column].to_numpy(dtype=float)
        known = {name: own & ~np.isnan(column) for name, own in zip(names, of_leg, strict=True)}
        legs = {name: column[own] for name, own in known.items() if own.any()}
        measure, factor = _in_body_weights(metric, weight_n)
        means.append((measure, list(_means(measure, legs, factor))))
        if metric.key in _VARYING:
            defined = f"The SD of {metric.label.lower()} from step to step within a leg, over its mean."
            measure = Metric(f"{metric.key}_cv", "", f"{metric.label} variability", "%", defined, decimals=2)
            spreads.append((measure, list(_spreads(measure, legs, {x: stages[known[x]] for x in legs}))))
    curves = [result.curves_n[own].mean(axis=0) for own in of_leg if own.any() and "peak_force" not in withheld]
    speeds = [stage.speed_m_s or stage.belt_m_s for stage in result.stages]
    return Measured(
        result.gait,
        _loading_rule(result),
        [measure for measure, values in means + spreads if values],
        [value for _, values in means + spreads for value in values],
        (np.mean(curves, axis=0) / weight_n).tolist() if curves and weight_n else [],
        # A study has its own intervals, and flags nobody.
        result.measuring,
        result.notices,
        _codes(result),
        result.mass.kg,
        speeds[0] if len(speeds) == 1 else None,
        tuple(map(measured, result.by_stage)) if len(speeds) > 1 and any(speeds) else (),
    )


def _of_leg(result: GaitResult) -> list[Bools]:
    comparable = result.steps.index.isin(result.comparable_steps.index)
    return [comparable & (result.steps["side"] == name).to_numpy() for name in result.comparison.legs]


def _codes(result: GaitResult) -> list[str]:
    more = {
        "sides.unknown": not result.comparison.sides_known,
        "mass.unknown": not result.mass.kg,
        "speed.stages": len(result.stages) > 1,
        "speed.from_belt": not any(stage.speed_m_s for stage in result.stages),
    }
    return [*(each.code for each in result.notices), *(code for code, holds in more.items() if holds)]


def _loading_rule(result: GaitResult) -> str:
    return "first peak" if result.gait == "walking" else result.loading_rule or ""


def _in_body_weights(metric: Metric, weight_n: float | None) -> tuple[Metric, float]:
    """The measure, and the factor from the table of steps to its unit."""
    unit = "BW/m" if metric.column.endswith("_n_m") and metric.scale != 1 else metric.bw_unit
    if unit is None:
        return replace(metric, decimals=metric.decimals or 1), metric.scale
    decimals = 1 if "/" in unit else 4 if "·" in unit else 3
    return replace(metric, unit=unit, decimals=decimals), 1 / weight_n if weight_n else np.nan


def _means(measure: Metric, legs: dict[str, Any], factor: float) -> Iterator[Value]:
    means, steps = {name: float(values.mean()) for name, values in legs.items()}, sum(map(len, legs.values()))
    if means and np.isfinite(factor):
        yield measure.key, BOTH, factor * sum(means.values()) / len(means), measure.unit, steps
        yield from ((measure.key, name, factor * means[name], measure.unit, len(legs[name])) for name in legs)
    if len(means) == 2 and min(means.values()) > 0:
        first, second = means.values()
        index = 200 * (second - first) / (second + first)
        yield measure.key, SIGNED if "left" in legs else "b_minus_a", index, "%", steps
        yield measure.key, UNSIGNED, abs(index), "%", steps


def _spreads(measure: Metric, legs: dict[str, Any], stages: dict[str, Any]) -> Iterator[Value]:
    """Within each leg and stage, or a limp or a change of pace would count as variability."""
    legs = {name: own for name, own in legs.items() if len(own) >= FEWEST_FOR_VARIABILITY and own.min() > 0}
    spreads = {}
    for name, values in legs.items():
        shares = [own / own.mean() - 1 for own in (values[stages[name] == each] for each in np.unique(stages[name]))]
        squares = np.square(np.concatenate(shares)).sum()
        spreads[name] = float(100 * np.sqrt(squares / max(len(values) - len(shares), 1)))
    if len(spreads) == 2:
        both = float(np.sqrt(np.mean(np.square([*spreads.values()]))))
        yield measure.key, BOTH, both, "%", sum(map(len, legs.values()))
    yield from ((measure.key, name, spreads[name], "%", len(legs[name])) for name in legs)


def value_table(found: Measured) -> pd.DataFrame:
    table = pd.DataFrame(found.values, columns=VALUE_COLUMNS)
    return table.assign(gait=found.gait, loading_rule=found.loading_rule)


def wide_columns(result: GaitResult, found: Measured) -> dict[str, Any]:
    """What a batch's row adds to the result's own fields. As in those, a mean is in SI units unless it says `_bw`."""
    row: dict[str, Any] = {"legs": "/".join(result.comparison.legs), "loading_rule": found.loading_rule}
    counts = [int(own.sum()) for own in _of_leg(result)]
    row |= {"steps_counted": sum(counts), "steps_left_out": len(result.steps) - sum(counts)}
    row |= {f"{name.lower()}_steps": count for name, count in zip(result.comparison.legs, counts, strict=True)}
    for key, side, value, unit, _ in found.values:
        if key not in result.comparison.metrics:
            row[key if side == BOTH else f"{key}_{side.lower()}"] = value
        elif unit == "%":
            row[f"{key}_{side}_pct"] = value
        else:
            in_bw, metric = unit.startswith("BW"), result.comparison.metrics[key].metric
            if in_bw:
                row[f"{key}_{side.lower()}_mean_bw"] = value
            if side == BOTH:
                row[f"{key}_both_mean"] = value * (result.weight_n("bw") or np.nan) if in_bw else value / metric.scale
    return row


def one_loading_rule(chosen: str) -> str:
    """Left to each recording, the rule would differ from runner to runner. Every landing has a steepest rise."""
    return "rise" if chosen == "auto" else chosen
