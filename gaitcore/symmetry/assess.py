"""The last stage of every gait's analysis: choose the steps, compare the legs and say what to beware of."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gaitcore.recording import Recording
from gaitcore.steps.table import Columns, rows_of
from gaitcore.symmetry.compare import Comparison, compare_legs
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.labels import OUT_OF_RANGE, Sides, choose_steps, left_out_text, pools
from gaitcore.symmetry.metrics import BY_THE_TEAM, Reference
from gaitcore.symmetry.reliability import (
    clipped_steps,
    clipping_warnings,
    with_clipping,
    with_force_alone,
    with_unsound,
)
from gaitcore.symmetry.settings import ComparisonSettings, StagedSettings
from gaitcore.symmetry.stages import Stage, cadence_of
from gaitcore.symmetry.verdict import worst_first
from gaitcore.words import listed

SENSOR_GAIN_WARNING = (
    "Each foot has its own sensor, and a difference in their gain looks exactly like asymmetry. "
    "The intervals leave that out; neither foot was rescaled."
)


def assess(
    steps: Columns,
    sides: Sides,
    reference: Reference,
    recording: Recording,
    settings: StagedSettings,
    edits: StepEdits,
    thresholds: Mapping[str, float] | None,
    *,
    force_alone: bool = False,
    at_speed: Callable[[Columns, float | None], Columns] | None = None,
) -> tuple[pd.DataFrame, Comparison, Sides, list[str]]:
    """Take steps from `name_sides` to the table with exclusions, its worst stage's comparison, sides and warnings.

    `force_alone` says that a walker's feet were split with no centre of pressure. `at_speed` gives a stage's
    measures that change where its speed is not the recording's.
    """
    steps, warnings = choose_steps(steps | {"clipped": clipped_steps(steps, recording)}, edits, settings)
    parts = [steps["stage"] == number for number in np.unique(steps["stage"])] or [steps["included"]]
    reference, stages, conditions = reference.for_stages(len(parts)), [], recording.conditions
    for at, own in enumerate(parts):
        timed = own & (steps["excluded"] != OUT_OF_RANGE)
        start_s = float(np.fmin.reduce(steps["contact_s"][timed], initial=np.nan))
        end_s = float(np.fmax.reduce(steps["toe_off_s"][timed], initial=np.nan))
        speed = edits.speed_of(start_s, end_s) or (conditions.speed_m_s if len(parts) == 1 else None)
        if at_speed and speed != conditions.speed_m_s:
            for name, values in at_speed(rows_of(steps, own), speed).items():
                steps.setdefault(name, np.full(len(own), np.nan))[own] = values
        counted = rows_of(steps, own & steps["included"])
        comparison = with_clipping(compare_legs(counted, reference, settings, thresholds=thresholds), counted)
        comparison = with_unsound(comparison, rows_of(steps, own))
        if force_alone:
            comparison = with_force_alone(comparison)
        if not len(counted["side"]) and (pools(steps) == 0).any():
            comparison = replace(comparison, legs=("left", "right"))
        pool = int(pools(counted).max(initial=0))
        stages.append(Stage(at + 1, start_s, end_s, speed, cadence_of(counted), pool, comparison))
    comparison = replace(min((stage.comparison for stage in stages), key=worst_first), stages=tuple(stages))
    if not comparison.sides_known and sides.source != "unknown":
        sides = Sides(explanation="The sides of the steps that count are not known.")
    speeds = [stage.speed_m_s for stage in stages if stage.speed_m_s]
    cautions = [left_out_text(steps), *warnings, reference.caution, speed_text(reference, speeds)]
    return pd.DataFrame(steps), comparison, sides, [*clipping_warnings(steps), *filter(None, cautions)]


def speed_text(reference: Reference, speeds_m_s: Sequence[float]) -> str:
    """Nothing, unless a speed lies outside those of the reference."""
    slowest, fastest = reference.speeds_m_s or (0, math.inf)
    outside = listed(f"{speed:g}" for speed in sorted(set(speeds_m_s)) if not slowest <= speed <= fastest)
    return outside and (
        f"The usual ranges come from {reference.people} at {slowest:g} to {fastest:g} m/s, "
        f"and may not hold at {outside} m/s."
    )


def comparison_text(comparison: Comparison, settings: ComparisonSettings) -> str:
    """The statistics, for a methods section."""
    steps = sum(sum(stage.comparison.counts) for stage in comparison.stages) or sum(comparison.counts)
    text = (
        f"The legs' means over {steps} steps were compared as: {INDICES[settings.index].stated}. "
        f"The 95 % intervals come from a circular block bootstrap over strides ({settings.resamples} resamples, "
        f"seed {settings.seed}). {flagging_text(comparison)}"
    )
    if len(comparison.stages) > 1:
        text += (
            f" Lasting changes in contact time marked {len(comparison.stages)} stages, which were compared one by one. "
            "The verdict is the worst stage's, with default limits widened for their number."
        )
    return text


def flagging_text(comparison: Comparison) -> str:
    metrics, origin = [found.metric for found in comparison.metrics.values()], comparison.reference.origin
    if metrics and not any(metric.threshold_pct for metric in metrics):
        return origin
    primary = listed(metric.label.lower() for metric in metrics if metric.primary)
    own = listed(f"{each.label.lower()} ({each.threshold_pct:g} %)" for each in metrics if each.origin == BY_THE_TEAM)
    return (
        "A measure was flagged when its interval excluded equal legs and its size passed its limit. "
        f"The verdict rests on {primary}, whose default limits are set to flag 1 healthy person in 20 between them. "
        f"{origin}{own and f' The team set its own for {own}.'}"
    )
