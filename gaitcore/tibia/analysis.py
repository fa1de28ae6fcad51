"""From a recording to each stride's peak force, and from measured force to a calibration."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.notices import Notice, distinct, notice
from gaitcore.quality.checking import on_checked
from gaitcore.quality.mass import Mass
from gaitcore.recording import GRAVITY_M_S2, Conditions, Quantity, Recording
from gaitcore.symmetry.assess import comparison_methods
from gaitcore.tibia import wording
from gaitcore.tibia.calibration import GAIN_RANGE, MASS_TOLERANCE, Agreement, Calibration, event_fits, fit_gain
from gaitcore.tibia.estimates import estimate, side_by_side
from gaitcore.tibia.fitted import Fitted, fitted
from gaitcore.tibia.legs import compare_shins, share_a_clock, step_times
from gaitcore.tibia.measured import FEWEST_PAIRS, MeasuredForce, find_clock, measured_stances
from gaitcore.tibia.models import MODELS, model_for
from gaitcore.tibia.result import PeakForceResult
from gaitcore.tibia.sensors import Shin, find_shins
from gaitcore.tibia.settings import PeakForceSettings
from gaitcore.tibia.strides import FEWEST_STRIDES

_PLAUSIBLE_GAIN = (0.7, 1.4)


@on_checked
def estimate_peak_force(
    recording: Recording,
    settings: PeakForceSettings = PeakForceSettings(),
    calibration: Calibration | None = None,
    measured: MeasuredForce | None = None,
    *,
    fit: Fitted | None = None,
) -> PeakForceResult:
    """Estimate each stride's peak vertical force from an accelerometer on one shin, or on each.

    Charry and colleagues' equation is `method="charry"`. It carries over poorly to new runners, so the default is a
    model of our own on the stride's timing, one for running and one for walking.

    Parameters
    ----------
    recording : Recording
        The acceleration. Its conditions give the mass.
    settings : PeakForceSettings, optional
    calibration : Calibration, optional
        From `calibrate`.
    measured : MeasuredForce, optional
        From `align_force`. Like force in the recording itself, it is set beside the estimates and never changes them,
        except that it gives the mass when there is none.

    Returns
    -------
    PeakForceResult
        With the tables `models` and `strides`.

    Other Parameters
    ----------------
    fit : Fitted, optional
        Replaces the fitted models, so that validation can leave a runner out of them.

    Examples
    --------
    >>> import gaitcore
    >>> found = estimate_peak_force(gaitcore.sample_recording("shin").with_conditions(mass_kg=70)).to_json()
    >>> 1000 < found["low_n"] < found["peak_n"] < found["high_n"] < 2500
    True
    """
    fit = fit or fitted()
    shins = find_shins(recording, settings, fit)
    legs = _legs(shins)
    one_clock = len(shins) == 2 and share_a_clock(recording, *shins)
    strides, gait = _table(shins, legs, settings, one_clock)

    if measured is None and recording.select(Quantity.VERTICAL_FORCE):
        measured = MeasuredForce.of(recording.name, measured_stances(recording))
    strides, force_mass_kg = _with_force(strides, measured)
    mass_kg = recording.conditions.mass_kg or force_mass_kg
    chosen = model_for(settings.method, settings.event)
    model = model_for(settings.method, settings.event, gait)
    if mass_kg is None and model.equation is not None:
        raise InvalidValueError("This equation needs the athlete's mass. Enter it, or pass --mass.")

    applies = settings.calibrated and gait == "running"
    calibration = calibration.for_today(mass_kg, fit) if calibration and applies else None
    estimates = estimate(strides, chosen, mass_kg, calibration, fit)
    strides = pd.concat([strides.iloc[:, :4], estimates, strides.iloc[:, 4:]], axis=1)
    counted = strides[strides["included"]]
    if counted["peak_bw"].isna().all():
        raise UnsuitableRecordingError(f"At {mass_kg:g} kg this equation gives no force above zero. Check the mass.")
    models = side_by_side(counted, mass_kg, calibration, fit)
    paired = counted.dropna(subset=["measured_n", "peak_n"])
    enough = len(paired) >= FEWEST_STRIDES
    comparison, leg_notices = compare_shins(counted, shins, settings, one_clock)

    in_range = strides[settings.covers(strides["contact_s"])]
    notices = [
        *recording.notices,
        *wording.sensor_notices(shins, counted, model),
        *_force_notices(recording.conditions, force_mass_kg, measured is not None and not enough),
        *wording.model_notices(in_range, model, mass_kg, recording.conditions, fit),
        *(wording.calibration_notices(calibration, counted, model, settings) if calibration else ()),
        *leg_notices,
    ]
    methods = wording.methods(shins, model, calibration, settings, fit)
    return PeakForceResult(
        gait,
        strides,
        legs,
        tuple(shin.signal for shin in shins),
        mass_kg,
        recording.conditions.mass_kg is None and mass_kg is not None,
        models,
        calibration,
        measured,
        Agreement.of(paired) if enough else None,
        event_fits(in_range.dropna(subset="measured_n")) if enough else None,
        comparison,
        settings,
        (*recording.methods, *methods, *(comparison_methods(comparison, settings) if comparison else ())),
        distinct(notices),
        recording.start,
    )


def _legs(shins: Sequence[Shin]) -> tuple[str, ...]:
    """A single shin whose side is not known has no name."""
    sides = tuple(shin.signal.side or "" for shin in shins)
    return ("A", "B") if len(sides) == 2 and not all(sides) else sides


def _table(
    shins: Sequence[Shin], legs: Sequence[str], settings: PeakForceSettings, one_clock: bool
) -> tuple[pd.DataFrame, str]:
    """Every stride in order of time, and the gait that the summary is about: running, if there is any."""
    tables = [shin.strides.assign(side=leg) for shin, leg in zip(shins, legs, strict=True)]
    strides = pd.concat(tables).sort_values("contact_s", ignore_index=True)
    chosen = settings.covers(strides["contact_s"])
    if not chosen.any():
        raise InvalidValueError(
            f"There is no stride in the time range. They lie from {strides['contact_s'].iloc[0]:.1f} to "
            f"{strides['contact_s'].iloc[-1]:.1f} s."
        )
    runs = (strides["gait"][chosen] == "running").sum()
    gait = "running" if runs >= min(FEWEST_STRIDES, chosen.sum()) else "walking"
    strides["included"] = chosen & (strides["gait"] == gait)
    if len(shins) == 2:
        strides["step_time_s"] = step_times(strides) if one_clock else np.nan
    first = ["contact_s", "toe_off_s", "side", "gait"]
    return strides[first + [name for name in strides if name not in first]], gait


def _with_force(strides: pd.DataFrame, measured: MeasuredForce | None) -> tuple[pd.DataFrame, float | None]:
    """Add each stride's measured peak. Two stances carry the body for one stride, which gives the mass."""
    if measured is None:
        return strides.assign(measured_n=np.nan), None
    peak_n, impulse_ns = measured.beside(strides["contact_s"].to_numpy())
    known = ~np.isnan(peak_n)
    if known.sum() < FEWEST_STRIDES:
        return strides.assign(measured_n=peak_n), None
    mass_kg = 2 * impulse_ns[known].sum() / strides["stride_s"][known].sum() / GRAVITY_M_S2
    return strides.assign(measured_n=peak_n), float(mass_kg)


def _force_notices(conditions: Conditions, force_mass_kg: float | None, unmatched: bool) -> list[Notice]:
    found = []
    if unmatched:
        found.append(
            notice(
                "force.not_aligned",
                "Too few stances of the measured force start with a stride of the shin, so it was not used.",
            )
        )
    if conditions.mass_kg is None and force_mass_kg is None:
        found.append(
            notice("mass.unknown", "The athlete's mass is not known, so force is given in body weights alone.")
        )
    return found + Mass(conditions.mass_kg, force_mass_kg).notices(tolerance=MASS_TOLERANCE)


def align_force(result: PeakForceResult, force: Recording, offset_s: float | None = None) -> MeasuredForce:
    """Bring a second recording's force onto the clock of a result's shin sensor.

    Parameters
    ----------
    result : PeakForceResult
        From `estimate_peak_force`.
    force : Recording
        The second recording.
    offset_s : float, optional
        The time, on the sensor's clock, of the force's first sample. Left out, it is found from how the stride times
        wander, and a pair of recordings that cannot be aligned is refused.

    Returns
    -------
    MeasuredForce
        To pass to `estimate_peak_force` as `measured`.

    Examples
    --------
    >>> from gaitcore.demo.shin import synthetic_shins
    >>> session = synthetic_shins()
    >>> shin = session.recording.with_conditions(mass_kg=70)
    >>> measured = align_force(estimate_peak_force(shin), session.force)
    >>> "measured_n" in estimate_peak_force(shin, measured=measured).tables()["strides"]
    True
    """
    stances, rate = measured_stances(force), 1.0
    if offset_s is None:
        offset_s, rate = _clock(result.strides, stances["contact_s"].to_numpy())
    measured = MeasuredForce.of(force.name, stances.assign(contact_s=offset_s + rate * stances["contact_s"]), offset_s)
    if np.isfinite(measured.beside(result.strides["contact_s"].to_numpy())[0]).sum() < FEWEST_STRIDES:
        raise UnsuitableRecordingError(
            f'At an offset of {offset_s:g} s, the stances of "{force.name}" do not start with the strides of the shin.'
        )
    return measured


def _clock(strides: pd.DataFrame, contact_s: np.ndarray) -> tuple[float, float]:
    """The spike is the sharper mark of a heel striker's contact, and the dip before it of a forefoot striker's."""
    refusals = []
    for _, own in strides.groupby("side"):
        for mark_s in (own["ipa_s"] - (own["ipa_s"] - own["contact_s"]).median(), own["contact_s"]):
            try:
                return find_clock(mark_s.to_numpy(), contact_s)
            except UnsuitableRecordingError as error:
                refusals.append(error)
    raise refusals[0]


def calibrate(result: PeakForceResult, *, fit: Fitted | None = None) -> Calibration:
    """Fit every model's gain to the counted running strides of a result that has measured force.

    Parameters
    ----------
    result : PeakForceResult
        From `estimate_peak_force`, with measured force.

    Returns
    -------
    Calibration
        To pass to `estimate_peak_force` for later recordings of this athlete.

    Other Parameters
    ----------------
    fit : Fitted, optional
        Replaces the fitted models, so that validation can leave a runner out of them.

    Examples
    --------
    >>> from gaitcore.demo.shin import synthetic_shins
    >>> session = synthetic_shins()
    >>> shin = session.recording.with_conditions(mass_kg=70)
    >>> measured = align_force(estimate_peak_force(shin), session.force)
    >>> calibration = calibrate(estimate_peak_force(shin, measured=measured))
    >>> estimate_peak_force(shin, calibration=calibration).to_json()["calibrated"]
    True
    """
    paired = result.paired
    if result.gait != "running" or len(paired) < FEWEST_PAIRS or result.measured is None or result.mass_kg is None:
        count = len(paired) if result.gait == "running" else 0
        raise UnsuitableRecordingError(
            f"Calibrating needs at least {FEWEST_PAIRS} running strides with measured force, and there are {count}."
        )
    fit, gains, measured_n = fit or fitted(), {}, paired["measured_n"].to_numpy()
    for key, model in MODELS.items():
        estimated_n = estimate(paired, model, result.mass_kg, None, fit)["peak_n"].to_numpy()
        if np.isfinite(estimated_n).all():
            gains[key] = fit_gain(estimated_n, measured_n)
    if not _PLAUSIBLE_GAIN[0] <= gains["timing"].factor <= _PLAUSIBLE_GAIN[1]:
        raise UnsuitableRecordingError(
            f"The measured force is {gains['timing'].factor:.2f} times the estimate, more than runners differ by. "
            "Check the mass and the force's units."
        )
    return Calibration(
        {key: gain for key, gain in gains.items() if GAIN_RANGE[0] <= gain.factor <= GAIN_RANGE[1]},
        len(paired),
        float(paired["steady_stride_s"].median()),
        float(paired["steady_push_off_s"].median()),
        result.mass_kg,
        result.settings.cutoff_hz,
        result.measured.name,
        fit.fingerprint,
        _with_force(paired, result.measured)[1],
        float(paired["mp_g"].median()),
    )
