"""The last stage of every gait's analysis: choose the steps, compare the legs and say what to beware of."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from gaitcore.recording import Conditions
from gaitcore.symmetry.compare import Comparison, compare_legs
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.labels import Sides, choose_steps
from gaitcore.symmetry.metrics import Reference
from gaitcore.symmetry.settings import ComparisonSettings
from gaitcore.words import listed

SENSOR_GAIN_WARNING = (
    "Each foot has its own sensor, and a difference in their gain looks exactly like asymmetry. "
    "The intervals leave that out; neither foot was rescaled."
)


def assess(
    steps: pd.DataFrame,
    sides: Sides,
    reference: Reference,
    conditions: Conditions,
    settings: ComparisonSettings,
    edits: StepEdits,
    thresholds: Mapping[str, float] | None,
) -> tuple[pd.DataFrame, Comparison, Sides, list[str]]:
    """Take steps from `name_sides` to the table with exclusions, its comparison, sides and warnings."""
    steps, warnings = choose_steps(steps, edits, settings)
    counted = steps[steps["included"]]
    comparison = compare_legs(counted, reference, settings, thresholds=thresholds)
    if counted.empty and steps["side"].isin(["left", "right"]).any():
        comparison = replace(comparison, legs=("left", "right"))
    if not comparison.sides_known and sides.source != "unknown":
        sides = Sides(explanation="The sides of the steps that count are not known.")
    if reference.speeds_m_s and conditions.speed_m_s:
        slowest, fastest = reference.speeds_m_s
        if not slowest <= conditions.speed_m_s <= fastest:
            warnings.append(
                f"The usual ranges come from {reference.people} at {slowest:g} to {fastest:g} m/s, "
                f"and may not hold at {conditions.speed_m_s:g} m/s."
            )
    return steps, comparison, sides, warnings


def comparison_text(comparison: Comparison, settings: ComparisonSettings) -> str:
    """The statistics, for a methods section."""
    index, reference = INDICES[settings.index], comparison.reference
    text = (
        f"The legs' means over {sum(comparison.counts)} steps were compared as: {index.label}, {index.formula}. "
        f"The 95 % intervals come from a circular block bootstrap over strides ({settings.resamples} resamples, "
        f"seed {settings.seed}). {flagging_text(comparison)}"
    )
    if reference.false_alarm_pct is not None:
        text += f" At the default thresholds these flag {reference.false_alarm_pct:.0f} % of the reference recordings."
    return text


def flagging_text(comparison: Comparison) -> str:
    metrics, origin = [found.metric for found in comparison.metrics.values()], comparison.reference.origin
    if metrics and not any(metric.threshold_pct for metric in metrics):
        return origin
    primary = listed(metric.label.lower() for metric in metrics if metric.primary)
    return (
        "A measure was flagged when its interval excluded equal legs and its size passed its threshold. "
        f"{origin} The verdict rests on {primary}."
    )
