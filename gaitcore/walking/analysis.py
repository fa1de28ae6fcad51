"""Walking, from a recording to two feet and a verdict."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.notices import Notice, distinct, notice
from gaitcore.quality.checking import on_checked
from gaitcore.quality.mass import Mass
from gaitcore.quality.slope import mass_on_slope_kg
from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.signals.forces import floor_cop, foot_forces, summed, total_force
from gaitcore.signals.windows import CURVE_POINTS, sample_at
from gaitcore.steps.gait import Gait, detect_gait, holds
from gaitcore.steps.measures import weight_from_strides
from gaitcore.steps.settings import threshold_for_body
from gaitcore.symmetry.assess import assess
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.pipeline import for_sensors, prepared
from gaitcore.symmetry.profile import contradicted_speeds
from gaitcore.symmetry.result import LegSignals
from gaitcore.symmetry.stages import belt_speed_of
from gaitcore.walking import check, wording
from gaitcore.walking.drift import shear_zeros, without_drift
from gaitcore.walking.layouts import Feet, measured_feet, split_feet
from gaitcore.walking.loads import resultant
from gaitcore.walking.metrics import walking_reference
from gaitcore.walking.plate import Plate, prepare
from gaitcore.walking.result import WalkingResult
from gaitcore.walking.settings import MEASURED, WalkingSettings
from gaitcore.walking.shear import split_loads
from gaitcore.walking.split import Pair, Split, split_plate
from gaitcore.walking.timing import with_cop_in_step

LOWEST_RATE_HZ = 25.0
_LONGEST_PASS_S = 5.0
_LEAST_BOUNCE = 0.02
_STEADY = "The recording shows a steady load that moves, not walking: the whole force does not rise at each landing."


@on_checked
def analyse_walking(
    recording: Recording,
    settings: WalkingSettings = WalkingSettings(),
    edits: StepEdits = StepEdits(),
    thresholds: Mapping[str, float] | None = None,
    *,
    side_by_side: bool = True,
) -> WalkingResult:
    """Give each foot its force and centre of pressure, measure every step and compare the legs.

    Needs vertical force, under both feet together or in a channel for each. Fore-aft centre of pressure
    makes the split several times better, and lateral centre of pressure names the sides. Horizontal forces and
    the free moment are split too where they were measured, and fore-aft force adds braking and propulsion.

    The methods of Kimura et al. are offered under their name. The default departs from them in finding
    double support from the centre of pressure, and in moving both feet's centres of pressure before it
    applies the lever rule. Raises `UnsuitableRecordingError` when nobody walks.

    Parameters
    ----------
    recording : Recording
    settings : WalkingSettings, optional
    edits : StepEdits, optional
        The sides that you name, and the steps that you correct or leave out.
    thresholds : mapping of str to float, optional
        Your own limits by measure, as Robinson indices in per cent.

    Returns
    -------
    WalkingResult
        Its `sample_table()` has each foot's force.

    Other Parameters
    ----------------
    side_by_side : bool
        Whether every other method of splitting is run too, for the table `methods`.

    Examples
    --------
    >>> import gaitcore
    >>> feet = analyse_walking(gaitcore.sample_recording("walking")).sample_table()
    >>> {"left_n", "right_n"} <= set(feet)
    True
    """
    recording = prepared(recording, Gait.WALKING, settings, settings.cutoff_hz, edits)
    if (rate_hz := recording.main_channel.rate_hz) < LOWEST_RATE_HZ:
        raise UnsuitableRecordingError(
            f"The force is sampled at {rate_hz:.3g} Hz, and walking needs at least {LOWEST_RATE_HZ:g} Hz. "
            "Check the sampling rate and the unit of the time column."
        )
    threshold_n = threshold_for_body(settings.threshold_n, total_force(recording).values, Gait.WALKING)
    asked, settings = settings, replace(settings, threshold_n=threshold_n)
    feet = measured = measured_feet(recording, settings, edits)
    if measured is not None and not _bounces(summed(measured.force), measured.double_stances["start_s"].to_numpy()):
        raise UnsuitableRecordingError(_STEADY)
    plate, notes = None, list[Notice]()
    if feet is None or settings.check:
        recording = with_cop_in_step(recording, settings.cutoff_hz)
        force = total_force(recording) if measured is None else summed(measured.force)
        plate = prepare(force, *floor_cop(recording), cutoff_hz=settings.cutoff_hz)
        whole = resultant(recording, plate.raw)
        split_by = partial(split_plate, method=settings.method, edits=edits, push=whole.get(Quantity.ML_FORCE))
        split = split_by(plate)
        if not len(split.phases) and plate.ap_mm is not None:
            # A centre of pressure that never crosses between the feet is in another unit, or is not the floor's.
            plate = plate.without_cop()
            split = split_by(plate)
            notes.append(
                notice(
                    "cop.set_aside",
                    "The centre of pressure never crosses between the feet, so it was set aside.",
                    advice="Check its unit.",
                )
            )
        _require_walking(recording, plate, split, settings, is_known=measured is not None)
        steady, drifts = without_drift(plate, split.phases)
        if steady is not plate:
            plate, split = steady, split_by(steady, phases=split.phases)
        zeros, offsets = shear_zeros(plate, split.phases, whole, bool(recording.conditions.incline_pct))
        feet = split_feet(plate, split, lambda final: split_loads(plate, final, whole, zeros), settings, edits)
        notes += drifts + offsets
        notes += _split_notes(recording, feet, measured, settings)

    on_belt = belt_speed_of(feet.columns) or (feet.ap is None and _longest_walk_s(feet) > _LONGEST_PASS_S)
    place = "treadmill" if on_belt else "overground"
    reference = walking_reference(recording, settings.sensors)
    weight_n = weight_from_strides(feet.columns)
    found = assess(
        feet.columns,
        feet.curves_n,
        feet.sides,
        for_sensors(reference, recording, settings) if foot_forces(recording) else reference,
        recording,
        settings,
        edits,
        thresholds,
        notices=[*notes, *Mass(None, mass_on_slope_kg(weight_n, recording)).notices()],
        force_alone=feet.method != MEASURED and feet.ap is None,
    )
    steps = found.steps
    # With an aid the feet carry less than the body, so the force does not give its mass.
    is_borne = not recording.conditions.aid and not any(each.code == "gain.too_uneven" for each in found.notices)
    shown_kg = mass_on_slope_kg(weight_from_strides(steps), recording) if is_borne else None
    mass = Mass(recording.conditions.mass_kg, shown_kg)
    notes = mass.notices()
    notes += wording.notices_of(feet, steps, settings, place) + contradicted_speeds(found.stages, Gait.WALKING)
    checked, channels = measured is not None and plate is not None, None
    if measured is not None:
        channels = measured.force if plate is not None else foot_forces(recording)
        assert channels is not None
        channels = channels[::-1] if _other_way_round(feet.force, channels) else channels
    return WalkingResult(
        gait=Gait.WALKING.value,
        steps=steps,
        curves_n=feet.curves_n,
        comparison=found.comparison,
        signals=LegSignals(feet.force, feet.baseline_n),
        sides=found.sides,
        mass=mass,
        settings=asked,
        measuring=(
            *recording.methods,
            *wording.methods_of(feet, settings, checked, "belt_m_s" in steps and bool(on_belt)),
        ),
        notices=distinct([*found.notices, *notes, *feet.notices]),
        stages=found.stages,
        conditions=recording.conditions,
        method=feet.method,
        place=place,
        double_stances=feet.double_stances,
        cop_ap=feet.ap,
        cop_ml=feet.ml,
        measured=channels,
        shares=_shares(feet, check.counted(feet, steps), found.comparison.legs),
        side_by_side=check.side_by_side(plate, check.counted(measured or feet, steps), measured, place)
        if plate and side_by_side
        else None,
        offsets_n=feet.offsets_n,
        loads=feet.loads,
        fore_aft_n=feet.fore_aft_n,
    )


def _require_walking(
    recording: Recording, plate: Plate, split: Split, settings: WalkingSettings, is_known: bool
) -> None:
    """Rocking from foot to foot has double supports too, but no foot lands ahead of the other.

    Steps that the force bears out settle it. Otherwise the recording is judged as leg symmetry judges it.
    """
    phases, steps_forward = split.phases, 0
    if plate.ap_mm is not None:
        ahead_mm = phases.direction * (plate.ap_mm[phases.end] - plate.ap_mm[phases.start])
        steps_forward = int((ahead_mm + phases.belt_mm_s * (phases.end - phases.start) / plate.rate_hz > 200).sum())
    if not _bounces(plate.raw, plate.raw.start_s + phases.start / plate.rate_hz):
        if len(phases) and not is_known and holds(recording, Gait.WALKING):
            raise UnsuitableRecordingError(_STEADY)
        steps_forward = 0
    is_one_pass = len(plate.raw) < _LONGEST_PASS_S * plate.rate_hz
    if len(phases) and (is_known or steps_forward >= (1 if is_one_pass else 10)):
        return
    if not is_known:
        _require_gait(recording, settings, or_irregular=steps_forward > 0)
    if not len(phases):
        raise UnsuitableRecordingError(
            "The recording shows walking, but only ever one foot at a time. Splitting and comparing legs needs "
            "both: two steps in a row on the plate, or a channel for the other foot."
        )


def _require_gait(recording: Recording, settings: WalkingSettings, or_irregular: bool = False) -> None:
    if holds(recording, Gait.WALKING, settings.start_s, settings.end_s):
        return
    gait = detect_gait(recording, settings.start_s, settings.end_s)
    if gait not in (Gait.WALKING, Gait.RUNNING) and (settings.start_s or settings.end_s):
        # A range that holds no steps counts none, and does not make the recording something else.
        gait = detect_gait(recording)
    if gait != Gait.WALKING and not (gait == Gait.OTHER and or_irregular):
        advice = " Leg symmetry analyses running." if gait == Gait.RUNNING else ""
        raise UnsuitableRecordingError(f"The recording shows {gait.shown}, not walking.{advice}")


def _bounces(force: Channel, landings_s: Floats) -> bool:
    """Whether the whole force rises at each landing, or falls, as no steady load does whatever else moves."""
    at = (landings_s[:500, None] + np.linspace(-0.25, 0.25, 51) - force.start_s) * force.rate_hz
    around = pd.DataFrame(sample_at(force.values, at.clip(0, len(force) - 1)))
    usual = around.median().rolling(5).mean()
    scatter = around.diff(axis=1).abs().median(axis=None) / np.sqrt(max(len(around), 1))
    return bool(usual.max() - usual.min() > max(_LEAST_BOUNCE * usual.mean(), 2.5 * scatter))


def _split_notes(recording: Recording, feet: Feet, measured: Feet | None, settings: WalkingSettings) -> list[Notice]:
    if measured is not None:
        wrong = feet.sides.source == "centre of pressure" and _other_way_round(feet.force, measured.force)
        return [
            notice(
                "sides.split_contradicts",
                "The split names the sides the other way round from the channels.",
                advice="Check which way is right.",
            )
        ] * wrong
    if foot_forces(recording):
        return [
            notice(
                "feet.summed_again",
                "The left and right channels do not take turns (the walker kept to one belt, or landed across "
                "both), so they were summed and split again.",
            )
        ]
    return [
        notice(
            "split.nothing_to_check", "Check mode needs a channel for each foot, so there is nothing to check against."
        )
    ] * settings.check


def _other_way_round(found: Pair, measured: Pair) -> bool:
    some = slice(None, None, max(len(found[0]) // 50_000, 1))
    leans = [pair[1].values[some] - pair[0].values[some] for pair in (found, measured)]
    return bool(np.nansum(leans[0] * leans[1]) < 0)


def _longest_walk_s(feet: Feet) -> float:
    start_s = feet.double_stances["start_s"]
    return float(start_s.groupby((start_s.diff() > 1.5).cumsum()).agg(np.ptp).max())


def _shares(feet: Feet, both: pd.DataFrame, legs: tuple[str, str]) -> pd.DataFrame:
    both = both.iloc[:2000]
    curves = pd.DataFrame(check.share_curves(feet.force, both))
    columns = {"double_stance_pct": np.linspace(0, 100, CURVE_POINTS)}
    for leg, name in enumerate(legs):
        own = curves[both["leading"].to_numpy() != leg]
        columns |= {f"{name.lower()}_mean": own.mean().to_numpy(), f"{name.lower()}_sd": own.std().to_numpy()}
    return pd.DataFrame(columns)
