"""The last stage of every gait's analysis: choose the steps, compare the legs and say what to beware of."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitcore.notices import Notice, Statement, distinct, statement
from gaitcore.quality import steps as checks
from gaitcore.recording import Floats, Recording
from gaitcore.steps.legs import Sides
from gaitcore.steps.sensors import device_kind
from gaitcore.steps.table import Columns, rows_of
from gaitcore.symmetry.compare import Comparison, compare_legs
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.labels import MISSHAPEN, OUT_OF_RANGE, choose_steps, left_out_notices, pools
from gaitcore.symmetry.metrics import BY_THE_TEAM, Reference
from gaitcore.symmetry.settings import ComparisonSettings, StagedSettings
from gaitcore.symmetry.stages import Stage, belt_speed_of, cadence_of, double_support_of
from gaitcore.symmetry.verdict import worst_first
from gaitcore.symmetry.withholding import reservations, withholding
from gaitcore.words import listed


@dataclass(frozen=True, eq=False)
class Assessment:
    """The table with its exclusions, and the `comparison` of the worst of the `stages`."""

    steps: pd.DataFrame
    comparison: Comparison
    stages: tuple[Stage, ...]
    sides: Sides
    notices: tuple[Notice, ...]


def assess(
    steps: Columns,
    curves_n: Floats,
    sides: Sides,
    reference: Reference,
    recording: Recording,
    settings: StagedSettings,
    edits: StepEdits,
    thresholds: Mapping[str, float] | None,
    *,
    notices: Sequence[Notice] = (),
    force_alone: bool = False,
    at_speed: Callable[[Columns, float | None], Columns] | None = None,
) -> Assessment:
    """Take labelled and measured steps to a comparison of the legs in each stage.

    `notices` are the analysis's own, and may withhold measures, as the recording's and the checks of the steps may.
    `force_alone` says that a walker's feet were split with no centre of pressure. `at_speed` gives a stage's
    measures that change where its speed is not the recording's.
    """
    odd = checks.unlike_their_leg(steps, curves_n)
    clipped = checks.clipped_steps(steps, recording) | checks.at_a_ceiling(steps, curves_n)
    marks = {"clipped": clipped, "excluded": np.where(odd, MISSHAPEN, steps["excluded"])}
    steps, unmatched = choose_steps(steps | marks, edits, settings)
    found, followed = [*recording.notices, *notices], any(each.code == "gain.corrected" for each in recording.notices)
    parts = [steps["stage"] == number for number in np.unique(steps["stage"])] or [steps["included"]]
    reference, stages, conditions = reference.for_stages(len(parts)), [], recording.conditions
    is_worn = device_kind(recording, settings.sensors) != "plates"
    for at, own in enumerate(parts):
        timed = own & (steps["excluded"] != OUT_OF_RANGE)
        start_s = float(np.fmin.reduce(steps["contact_s"][timed], initial=np.nan))
        end_s = float(np.fmax.reduce(steps["toe_off_s"][timed], initial=np.nan))
        speed = edits.speed_of(start_s, end_s) or (conditions.speed_m_s if len(parts) == 1 else None)
        if at_speed and speed != conditions.speed_m_s:
            for name, values in at_speed(rows_of(steps, own), speed).items():
                steps.setdefault(name, np.full(len(own), np.nan))[own] = values
        counted = rows_of(steps, own & steps["included"])
        faults = checks.step_notices(
            counted, curves_n[own & steps["included"]], reference.gait, bool(conditions.aid), is_worn, followed
        )
        comparison = compare_legs(counted, reference, settings, thresholds=thresholds)
        comparison = withholding(comparison, [*recording.notices, *notices, *faults])
        comparison = replace(comparison, reservations=reservations(comparison, rows_of(steps, own), force_alone))
        found += faults
        if not len(counted["side"]) and sides.source != "unknown":
            comparison = replace(comparison, legs=("left", "right"))
        pool, paced = int(pools(counted).max(initial=0)), (belt_speed_of(counted), double_support_of(counted))
        stages.append(Stage(at + 1, start_s, end_s, speed, cadence_of(counted), pool, comparison, *paced))
    if len(parts) > 1 and not conditions.aid and not any(each.code == "mass.changes" for each in found):
        found += checks.changing_weight(steps, measures=())  # Each stage still compares its own legs.
    comparison = min((stage.comparison for stage in stages), key=worst_first)
    if not comparison.sides_known and sides.source != "unknown":
        sides = Sides(explanation="The sides of the steps that count are not known.")
    found += [
        *comparison.reservations,
        *left_out_notices(steps),
        *unmatched,
        *reference.notices,
        *speed_notices(reference, [stage.speed_m_s for stage in stages if stage.speed_m_s]),
    ]
    return Assessment(pd.DataFrame(steps), comparison, tuple(stages), sides, distinct(found))


def speed_notices(reference: Reference, speeds_m_s: Sequence[float]) -> list[Notice]:
    """None, unless a speed lies outside those of the reference."""
    slowest, fastest = reference.speeds_m_s or (0, math.inf)
    if not (outside := [speed for speed in sorted(set(speeds_m_s)) if not slowest <= speed <= fastest]):
        return []
    said = (
        "The reference ranges come from {people} at {slowest_m_s:speed} to {fastest_m_s:speed}, and may not hold at "
        "{speeds_m_s:speed}."
    )
    values = {"people": reference.people, "slowest_m_s": slowest, "fastest_m_s": fastest, "speeds_m_s": outside}
    return [Notice("speed.outside_reference", said, values)]


def comparison_methods(
    comparison: Comparison, settings: ComparisonSettings, stages: Sequence[Stage] = (), by_trial: bool = False
) -> list[Statement]:
    """The statistics, for a methods section."""
    steps, index = (
        sum(sum(stage.comparison.counts) for stage in stages) or sum(comparison.counts),
        INDICES[settings.index],
    )
    bootstrap = "bootstrap over whole trials" if by_trial else "circular block bootstrap over strides"
    said = [
        statement(f"The legs' means over {{steps}} steps were compared as: {index.stated}.", *index.cites, steps=steps),
        statement(
            f"The 95 % confidence intervals come from a {bootstrap} ({{resamples}} resamples, seed {{seed}}).",
            resamples=settings.resamples,
            seed=settings.seed,
        ),
        statement(flagging_text(comparison), *comparison.reference.cites),
    ]
    staged = (
        "Lasting changes in contact time marked {stages} stages, which were compared one by one. "
        "The verdict is the worst stage's, with default limits widened for their number."
    )
    return said + [statement(staged, stages=len(stages))] * (len(stages) > 1)


def flagging_text(comparison: Comparison) -> str:
    metrics, origin = [found.metric for found in comparison.metrics.values()], comparison.reference.origin
    if metrics and not any(metric.threshold_pct for metric in metrics):
        return origin
    own = listed(f"{each.label.lower()} ({each.threshold_pct:g} %)" for each in metrics if each.origin == BY_THE_TEAM)
    return (
        "A measure was flagged when its confidence interval excluded symmetry and its size passed its limit. "
        "Any flagged measure decided the verdict. The default limits are set to flag 1 healthy person in 20 "
        "between them. "
        f"{origin}{own and f' The team set its own for {own}.'}"
    )
