"""Running, from a recording to a verdict."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.recording import Channel, Conditions, Recording
from gaitcore.running.layouts import Layout, one_plate, two_feet
from gaitcore.running.metrics import RUNNING
from gaitcore.running.settings import RunningSettings
from gaitcore.running.split import LONGEST_STEP_S, split_legs
from gaitcore.running.steps import IRREGULAR, measure_steps, stiffness
from gaitcore.signals.forces import foot_forces
from gaitcore.signals.smoothing import smoothing_text
from gaitcore.steps.belts import correct_crossover
from gaitcore.steps.gait import Gait, detect_gait
from gaitcore.steps.table import Columns
from gaitcore.symmetry.assess import SENSOR_GAIN_WARNING, assess, comparison_text
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.labels import name_sides
from gaitcore.symmetry.reliability import flat_topped
from gaitcore.symmetry.result import GaitResult, LegSignals, Mass
from gaitcore.words import counted

LOWEST_RATE_HZ = 40.0
_GOOD_RATE_HZ = 200.0


def analyse_running(
    recording: Recording,
    settings: RunningSettings = RunningSettings(),
    edits: StepEdits = StepEdits(),
    thresholds: Mapping[str, float] | None = None,
) -> GaitResult:
    """Split running force into legs, measure every step and compare the legs.

    Needs vertical force, under both feet together or in a channel for each. Lateral centre of pressure
    names the sides, and fore-aft force adds braking and propulsive impulse.

    Follows Halabi et al., "Leg-specific separation of running vertical ground reaction force signals".
    It departs from them in removing drift, timing events on a lower threshold than the one that cuts,
    and counting steps by elapsed time. Raises `UnsuitableRecordingError` when nobody runs.

    `recording` holds the force, and `settings` how to treat it. `edits` names sides and excludes steps. `thresholds`
    replaces flag thresholds by measure, as Robinson indices.
    """
    recording = correct_crossover(recording)
    feet = foot_forces(recording)
    layout = (feet and two_feet(recording, feet, settings)) or one_plate(recording, settings)
    _require_running(recording, layout, settings)
    steps, turned, sides = name_sides(layout.steps, layout.first_leg_is_right, layout.sides, edits)
    measured = measure_steps(steps, layout.tracks, recording.conditions, settings.loading_rule)
    flat = flat_topped(measured.curves_n) & np.isfinite(measured.steps["flight_time_s"])
    flat &= flat.mean() > 0.1  # An odd flat top is a stumble, and no ceiling.
    table, comparison, sides, cautions = assess(
        measured.steps | {"clipped": flat},
        sides,
        RUNNING,
        recording,
        settings,
        edits,
        thresholds,
        at_speed=partial(_at_speed, recording.conditions),
    )
    mass = Mass(recording.conditions.mass_kg, measured.mass_from_force_kg)
    warnings = [*recording.warnings, *_warnings(layout, table, feet is not None), *mass.warnings, *cautions]
    force = layout.tracks[0].stances.raw
    return GaitResult(
        gait=Gait.RUNNING.value,
        steps=table,
        curves_n=measured.curves_n,
        comparison=comparison,
        signals=_leg_signals(layout, steps, bool(turned[0])),
        sides=sides,
        mass=mass,
        settings=settings,
        methods_text=(
            f"{_methods_text(force, layout, settings, measured.loading_rule)} {sides.explanation} "
            f"{comparison_text(comparison, settings)}"
        ),
        warnings=tuple(warnings),
        loading_rule=measured.loading_rule,
    )


def _at_speed(conditions: Conditions, steps: Columns, speed_m_s: float | None) -> Columns:
    """Leg stiffness is the one measure that needs the speed."""
    if "vertical_stiffness_n_m" not in steps or not conditions.height_m:
        return {}
    drop_m = steps["peak_n"] / steps["vertical_stiffness_n_m"]
    found = stiffness(steps, drop_m, replace(conditions, speed_m_s=speed_m_s))
    return {"leg_stiffness_n_m": found.get("leg_stiffness_n_m", np.full(len(drop_m), np.nan))}


def _leg_signals(layout: Layout, steps: Columns, turned: bool) -> LegSignals:
    if len(layout.tracks) == 1:
        return split_legs(layout.tracks[0].stances, steps)
    left, right = (track.stances for track in (layout.tracks[::-1] if turned else layout.tracks))
    return LegSignals((left.zeroed, right.zeroed), left.baseline_n + right.baseline_n)


def _require_running(recording: Recording, layout: Layout, settings: RunningSettings) -> None:
    stances, steps = layout.tracks[0].stances, layout.steps
    if stances.raw.rate_hz < LOWEST_RATE_HZ:
        raise UnsuitableRecordingError(
            f"The force is sampled at {stances.raw.rate_hz:.3g} Hz, and running needs at least "
            f"{LOWEST_RATE_HZ:g} Hz. Check the sampling rate and the unit of the time column."
        )
    between_s = np.diff(steps["contact_s"])
    # A few stray contacts prove nothing: stepping on and off a plate makes some, and so does walking.
    if (between_s < LONGEST_STEP_S).sum() < 10 and (gait := detect_gait(recording)) != Gait.RUNNING:
        raise UnsuitableRecordingError(
            f"The recording shows {gait.shown}, not running: there are no steps with flight between them."
        )
    if not len(steps["contact_s"]):
        cause = (
            f"the force never falls below the contact threshold of {settings.threshold_n:g} N between steps"
            if stances.untimed or not settings.remove_drift
            else "no step is whole"
        )
        raise UnsuitableRecordingError(
            f"The recording shows running, but {cause}. Raise the threshold, or record for longer."
        )
    if len(layout.tracks) == 1 and len(between_s) > 3 and LONGEST_STEP_S < np.percentile(between_s, 25) < 1.1:
        raise UnsuitableRecordingError(
            f"Contacts come only every {np.median(between_s):.2f} s, so this is one foot's force, or jumping. "
            "Comparing legs needs both feet: add the other foot's channel, or check the sampling rate."
        )


def _warnings(layout: Layout, steps: pd.DataFrame, has_feet: bool) -> list[str]:
    found = list(layout.warnings)
    force = layout.tracks[0].stances.raw
    if len(layout.tracks) == 2:
        found.append(SENSOR_GAIN_WARNING)
    elif has_feet:
        found.append(
            "The left and right channels do not take turns (the runner kept to one belt, landed across both, "
            "or hopped on two feet), so they were summed and split again."
        )
    if force.rate_hz < _GOOD_RATE_HZ:
        found.append(f"At {force.rate_hz:.0f} Hz, impact peaks and loading rates are underestimated.")
    segment, step = layout.steps["segment"], layout.steps["step"]
    if breaks := sum(int((np.diff(step[segment == number]) > 1).sum()) for number in np.unique(segment)):
        found.append(f"Steps are missing in {counted(breaks, 'place')}; the legs were kept apart across the gap.")
    if irregular := int((steps["excluded"] == IRREGULAR).sum()):
        found.append(f"Left out as a stumble, stamp or dropout: {counted(irregular, 'step')}.")
    if untimed := sum(track.stances.untimed for track in layout.tracks):
        found.append(f"The contact threshold is too low to time {counted(untimed, 'step')}. Raise it to use them.")
    return found


def _methods_text(force: Channel, layout: Layout, settings: RunningSettings, loading_rule: str) -> str:
    sentences = [f"Vertical force was sampled at {force.rate_hz:g} Hz.", smoothing_text(force, settings.cutoff_hz)]
    if settings.remove_drift:
        sentences.append("A smooth curve through the force in mid-flight was taken as zero.")
    if len(layout.tracks) == 1:
        sentences.append(
            f"Steps were separated at {settings.split_threshold_pct:g} % of the smallest peak and given to "
            "alternate legs (Halabi and colleagues 2017), counting by elapsed time across gaps."
        )
    sentences += layout.methods
    rise = "to the impact peak" if loading_rule == "impact" else "up to 13 % of stance (an unchecked rule)"
    sentences.append(
        f"Contact and toe-off were timed at {settings.threshold_n:g} N, and loading rates taken between "
        f"20 and 80 % of the rise {rise}."
    )
    return " ".join(sentences)
