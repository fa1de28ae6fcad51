"""Running, from a recording to a verdict."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.notices import Notice, Statement, notice, statement
from gaitcore.quality.checking import on_checked
from gaitcore.quality.mass import Mass
from gaitcore.quality.slope import mass_on_slope_kg
from gaitcore.recording import Conditions, Recording
from gaitcore.running.belt import belt_measures
from gaitcore.running.layouts import Layout, one_plate, two_feet
from gaitcore.running.metrics import RUNNING
from gaitcore.running.settings import RunningSettings
from gaitcore.running.split import LONGEST_STEP_S, split_legs
from gaitcore.running.steps import IRREGULAR, measure_steps, stiffness
from gaitcore.signals.forces import foot_forces, total_force
from gaitcore.signals.smoothing import sampling_methods
from gaitcore.steps.gait import Gait, detect_gait, holds
from gaitcore.steps.settings import threshold_for_body
from gaitcore.steps.table import Columns
from gaitcore.symmetry.assess import assess
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.pipeline import for_sensors, prepared
from gaitcore.symmetry.profile import contradicted_speeds
from gaitcore.symmetry.result import GaitResult, LegSignals

LOWEST_RATE_HZ = 40.0
_GOOD_RATE_HZ = 200.0
_RISES = {
    "impact": "to the impact peak",
    "rise": "to where its steepest slope has fallen to half",
    "stance": "up to 13 % of stance",
}


@on_checked
def analyse_running(
    recording: Recording,
    settings: RunningSettings = RunningSettings(),
    edits: StepEdits = StepEdits(),
    thresholds: Mapping[str, float] | None = None,
) -> GaitResult:
    """Split running force into legs, measure every step and compare the legs.

    Needs vertical force, under both feet together or in a channel for each. Lateral centre of pressure
    names the sides, the fore-aft one gives belt speed and foot strike, and fore-aft force adds braking and propulsion.

    Follows Halabi et al., "Leg-specific separation of running vertical ground reaction force signals".
    It departs from them in removing drift, timing events on a lower threshold than the one that cuts,
    and counting steps by elapsed time. Raises `UnsuitableRecordingError` when nobody runs.

    Parameters
    ----------
    recording : Recording
    settings : RunningSettings, optional
    edits : StepEdits, optional
        The sides that you name, and the steps that you correct or leave out.
    thresholds : mapping of str to float, optional
        Your own limits by measure, as Robinson indices in per cent.

    Returns
    -------
    GaitResult
        With the tables `measures`, `steps` and `stance_curves`.

    Examples
    --------
    >>> import gaitcore
    >>> result = analyse_running(gaitcore.sample_recording(asymmetry_pct=12))
    >>> round(result.to_json()["metrics"]["peak_force"]["index_pct"])
    12
    """
    recording = prepared(recording, Gait.RUNNING, settings, settings.cutoff_hz, edits)
    feet, asked = foot_forces(recording), settings
    threshold_n = threshold_for_body(settings.threshold_n, total_force(recording).values, Gait.RUNNING)
    settings = replace(settings, threshold_n=threshold_n)
    layout = (feet and two_feet(recording, feet, settings, edits)) or one_plate(recording, settings, edits)
    _require_running(recording, layout, settings)
    steps = layout.steps | belt_measures(layout.steps, recording)
    measured = measure_steps(steps, layout.tracks, recording.conditions, settings.loading_rule)
    mass = Mass(recording.conditions.mass_kg, mass_on_slope_kg(measured.weight_n, recording))
    found = assess(
        measured.steps,
        measured.curves_n,
        layout.sides,
        for_sensors(RUNNING, recording, settings) if len(layout.tracks) == 2 else RUNNING,
        recording,
        settings,
        edits,
        thresholds,
        notices=[*layout.notices, *mass.notices()],
        at_speed=partial(_at_speed, recording.conditions),
    )
    own = _notices(layout, found.steps, feet is not None) + contradicted_speeds(found.stages, Gait.RUNNING)
    return GaitResult(
        gait=Gait.RUNNING.value,
        steps=found.steps,
        curves_n=measured.curves_n,
        comparison=found.comparison,
        signals=_leg_signals(layout),
        sides=found.sides,
        mass=mass,
        settings=asked,
        measuring=(
            *recording.methods,
            *_methods(layout, settings, measured.loading_rule),
            statement("{sides}", sides=found.sides.explanation),
        ),
        notices=(*found.notices, *own),
        stages=found.stages,
        conditions=recording.conditions,
        loading_rule=measured.loading_rule,
    )


def _at_speed(conditions: Conditions, steps: Columns, speed_m_s: float | None) -> Columns:
    """Leg stiffness is the one measure that needs the speed."""
    if "vertical_stiffness_n_m" not in steps or not conditions.height_m:
        return {}
    drop_m = steps["peak_n"] / steps["vertical_stiffness_n_m"]
    found = stiffness(steps, drop_m, replace(conditions, speed_m_s=speed_m_s))
    return {"leg_stiffness_n_m": found.get("leg_stiffness_n_m", np.full(len(drop_m), np.nan))}


def _leg_signals(layout: Layout) -> LegSignals:
    if len(layout.tracks) == 1:
        return split_legs(layout.tracks[0].stances, layout.steps)
    left, right = (track.stances for track in layout.tracks)
    return LegSignals((left.zeroed, right.zeroed), left.baseline_n + right.baseline_n)


def _require_running(recording: Recording, layout: Layout, settings: RunningSettings) -> None:
    stances, steps = layout.tracks[0].stances, layout.steps
    if stances.raw.rate_hz < LOWEST_RATE_HZ:
        raise UnsuitableRecordingError(
            f"The force is sampled at {stances.raw.rate_hz:.3g} Hz, and running needs at least "
            f"{LOWEST_RATE_HZ:g} Hz. Check the sampling rate and the unit of the time column."
        )
    between_s = np.diff(steps["contact_s"])
    if len(layout.tracks) == 1 and len(between_s) > 3 and LONGEST_STEP_S < np.percentile(between_s, 25) < 1.1:
        raise UnsuitableRecordingError(
            f"Contacts come only every {np.median(between_s):.2f} s, so this is one foot's force, or jumping. "
            "Comparing legs needs both feet: add the other foot's channel, or check the sampling rate."
        )
    if not (holds(recording, Gait.RUNNING, settings.start_s, settings.end_s) or holds(recording, Gait.RUNNING)):
        raise UnsuitableRecordingError(f"The recording shows {detect_gait(recording).shown}, not running.")
    if not len(steps["contact_s"]):
        cause = (
            f"the force never falls below the contact threshold of {settings.threshold_n:g} N between steps"
            if stances.untimed or not settings.remove_drift
            else "no step is whole"
        )
        raise UnsuitableRecordingError(
            f"The recording shows running, but {cause}. Raise the threshold, or record for longer."
        )


def _notices(layout: Layout, steps: pd.DataFrame, has_feet: bool) -> list[Notice]:
    found = []
    force = layout.tracks[0].stances.raw
    if has_feet and len(layout.tracks) == 1:
        found.append(
            notice(
                "feet.summed_again",
                "The left and right channels do not take turns (the runner kept to one belt, landed across "
                "both, or hopped on two feet), so they were summed and split again.",
            )
        )
    if force.rate_hz < _GOOD_RATE_HZ:
        found.append(
            notice(
                "sampling_rate.low",
                "At {rate_hz:.0f} Hz, impact peaks and loading rates are underestimated.",
                rate_hz=force.rate_hz,
            )
        )
    segment, step = layout.steps["segment"], layout.steps["step"]
    if breaks := sum(int((np.diff(step[segment == number]) > 1).sum()) for number in np.unique(segment)):
        found.append(
            notice(
                "steps.lost",
                "Steps are missing in {places:#place}; the legs were kept apart across the gap.",
                places=breaks,
            )
        )
    if irregular := int((steps["excluded"] == IRREGULAR).sum()):
        found.append(
            notice("steps.irregular", "Left out as a stumble, stamp or dropout: {steps:#step}.", steps=irregular)
        )
    if untimed := sum(track.stances.untimed for track in layout.tracks):
        found.append(
            notice(
                "steps.untimed",
                "The contact threshold is too low to time {steps:#step}.",
                steps=untimed,
                advice="Raise it to use them.",
            )
        )
    return found


def _methods(layout: Layout, settings: RunningSettings, loading_rule: str) -> list[Statement]:
    said = sampling_methods(layout.tracks[0].stances.raw, settings.cutoff_hz)
    if settings.remove_drift:
        said.append(statement("A smooth curve through the force in mid-flight was taken as zero."))
    timed = (
        f"Contact and toe-off were timed at {{threshold_n:g}} N, and the average loading rate taken between 20 "
        "and 80 % of the "
        f"rise {_RISES[loading_rule]}."
    )
    return [*said, *layout.methods, statement(timed, threshold_n=settings.threshold_n)]
