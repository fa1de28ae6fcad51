"""What to beware of in an estimate, and exactly how it was made."""

from collections.abc import Sequence

import pandas as pd

from gaitcore.notices import Notice, Statement, notice, statement
from gaitcore.recording import Conditions
from gaitcore.tibia.calibration import Calibration
from gaitcore.tibia.fitted import Fitted
from gaitcore.tibia.models import BASELINE, EVENT_NAMES, LOWEST_EVENT_G, Model, models_of
from gaitcore.tibia.sensors import Shin
from gaitcore.tibia.settings import PeakForceSettings

_CHARRY_MASS_KG = (74.0, 99.0)
_CHARRY_SPEED_M_S = (1.6, 7.6)
_SPEED_M_S = (2.0, 5.0)
_FULL_RATE_HZ = 99.0
_OUTSIDE_SHARE = 0.25
_LEEWAY = 0.05
_INPUTS = {
    "steady_stride_s": ("stride time", "s"),
    "steady_push_off_s": ("time to push-off", "s"),
    "steady_release_s": ("time to release", "s"),
    "stance_g": ("acceleration in stance", "g"),
    "landing_g": ("acceleration in landing", "g"),
}
_TERMS = {
    "running": (
        *("ln(stride time)", "ln(time to push-off)", "ln(time to release)"),
        *("× mean g in stance", "× mean g in landing"),
    ),
    "walking": ("/ (stride time)²",),
}


def sensor_notices(shins: Sequence[Shin], counted: pd.DataFrame, model: Model) -> list[Notice]:
    found: list[Notice] = []
    for shin in shins:
        found += shin.notices
        if shin.unlike_a_shin:
            found.append(
                notice(
                    "shin.unlikely",
                    '"{channel}" does not look like a shin: {reason}. Do not trust these figures.',
                    channel=shin.signal.name,
                    reason=shin.unlike_a_shin,
                )
            )
        if shin.signal.filtered:
            found.append(
                notice(
                    "filter.biases_model",
                    "The models were fitted to unfiltered acceleration. The chosen filter may bias the "
                    "estimate, lower tibial shock and hide clipping.",
                )
            )
        if shin.signal.rate_hz < _FULL_RATE_HZ:
            found.append(
                notice(
                    "sampling_rate.low",
                    "At {rate_hz:.0f} Hz the sensor misses part of each impact; use 100 Hz or more.",
                    rate_hz=shin.signal.rate_hz,
                )
            )
    if model.gait == "walking" and not all(shin.signal.placement for shin in shins):
        said = "A sensor on a walker's thigh or hip looks like a shin's."
        found.append(notice("shin.place_unsure", said, advice="Check its place."))
    if clipped := int(counted["clipped"].sum()):
        effect = "and so is this estimate" if model.event in ("ipa", "p2p") else "and force by under 4 %"
        if model.gait == "walking":
            effect = "but force in walking does not rest on it"
        found.append(
            notice(
                "clipping.impacts",
                "The impact reaches the sensor's limit in {clipped} of {strides} strides. Tibial shock is too "
                f"low there, {effect}.",
                clipped=clipped,
                strides=len(counted),
            )
        )
    return found


def model_notices(
    strides: pd.DataFrame, model: Model, mass_kg: float | None, conditions: Conditions, fit: Fitted
) -> list[Notice]:
    """`strides` are those in the time range, of either gait."""
    counted, found = strides[strides["included"]], []
    running = (counted["gait"] == "running").all()
    if others := int((strides["gait"] != model.gait).sum()):
        other = "walking" if running else "running"
        found.append(
            notice(
                "gait.other_left_out",
                "{strides} strides are {gait}. They count in the load, but not in the peak force or the "
                "comparison of the legs.",
                strides=others,
                gait=other,
            )
        )
    error, guess = (
        each.markers_error_pct if running else each.sensor_error_pct
        for each in (model.stated(fit), models_of(model.gait)[BASELINE.key].stated(fit))
    )
    if model.equation is not None and error > guess:
        found.append(
            notice(
                "model.worse_than_mass",
                f"This equation does worse on new {'runners' if running else 'walkers'} than a guess from body "
                "mass: its error was {error_pct:.0f} %, against {mass_alone_pct:.0f} %. Stride timing does "
                "better.",
                error_pct=error,
                mass_alone_pct=guess,
            )
        )
    if model.event and model.key != f"linear_{model.event}":
        floored = int((counted[f"{model.event}_g"] < LOWEST_EVENT_G).sum())
        if floored:
            found.append(
                notice(
                    "model.event_floored",
                    "In {strides} strides {event} is too small for the logarithm, and was read as "
                    f"{LOWEST_EVENT_G:g} g.",
                    strides=floored,
                    event=EVENT_NAMES[model.event],
                )
            )
    return found + _outside_the_fit(counted, model, mass_kg, conditions, fit)


def _outside_the_fit(
    counted: pd.DataFrame, model: Model, mass_kg: float | None, conditions: Conditions, fit: Fitted
) -> list[Notice]:
    published = model.key == "charry"
    masses, speeds = (_CHARRY_MASS_KG, _CHARRY_SPEED_M_S) if published else (fit.ranges["mass_kg"], _SPEED_M_S)
    basis = "checked on" if model.key == "kiernan" else "fitted to"
    found, runners = [], published or model.gait == "running"
    if runners and mass_kg and not round(masses[0]) - 0.5 <= mass_kg <= round(masses[1]) + 1:
        found.append(
            notice(
                "model.mass_outside",
                f"This model was {basis} runners of {{lowest_kg:.0f}} to {{highest_kg:.0f}} kg, and may not "
                "hold at {mass_kg:.0f} kg.",
                lowest_kg=masses[0],
                highest_kg=masses[1],
                mass_kg=mass_kg,
            )
        )
    if runners and conditions.speed_m_s and not speeds[0] <= conditions.speed_m_s <= speeds[1]:
        found.append(
            notice(
                "model.speed_outside",
                f"This model was {basis} speeds of {{lowest_m_s:speed}} to {{highest_m_s:speed}}, and may not hold "
                "at {speed_m_s:speed}.",
                lowest_m_s=speeds[0],
                highest_m_s=speeds[1],
                speed_m_s=conditions.speed_m_s,
            )
        )
    if conditions.incline_pct and abs(conditions.incline_pct) > 2:
        found.append(
            notice(
                "model.incline",
                f"This model was {basis} level ground, and may not hold at {{incline_pct:g}} % incline.",
                incline_pct=conditions.incline_pct,
            )
        )
    outside = []
    for name in () if published else model.ranges(fit) if model.key == "timing" else ("steady_stride_s",):
        (low, high), (label, unit) = model.ranges(fit)[name], _INPUTS[name]
        beyond = counted.loc[~counted[name].between(low - _LEEWAY * (high - low), high + _LEEWAY * (high - low)), name]
        if len(beyond) > _OUTSIDE_SHARE * len(counted):
            outside.append(f"{label} is {beyond.median():.2f} {unit}, against {low:.2f} to {high:.2f}")
    if outside:
        found.append(
            notice(
                "model.inputs_outside",
                f"The pace or the sensor's place is unlike those that this model was {basis}: {{inputs}}. The "
                "error may be larger than stated.",
                inputs="; ".join(outside),
            )
        )
    return found


def calibration_notices(
    calibration: Calibration, counted: pd.DataFrame, model: Model, settings: PeakForceSettings
) -> list[Notice]:
    if calibration.doubt:
        return [
            notice(
                "calibration.outdated",
                "{reason}",
                reason=calibration.doubt,
                advice="Check the mass, or calibrate again.",
            )
        ]
    if model.key not in calibration.gains:
        return [notice("calibration.no_gain", "The calibration has no gain for this model, so none was applied.")]
    found = []
    if calibration.at_its_pace(counted).mean() < 0.5:
        found.append(
            notice(
                "calibration.other_pace",
                "The calibration was made at another pace ({cadence_spm:.0f} steps a minute). It helps less "
                "there, so the interval is wider.",
                cadence_spm=120 / calibration.stride_s,
            )
        )
    if model.event and calibration.cutoff_hz != settings.cutoff_hz:
        found.append(
            notice(
                "calibration.other_cutoff",
                "The calibration was made with a cutoff of {cutoff_hz:g} Hz, not this one.",
                cutoff_hz=calibration.cutoff_hz,
            )
        )
    return found


def methods(
    shins: Sequence[Shin], model: Model, calibration: Calibration | None, settings: PeakForceSettings, fit: Fitted
) -> list[Statement]:
    channels = " and ".join(f'"{shin.signal.name}"{" (negated)" if shin.flipped else ""}' for shin in shins)
    own = f"one at {settings.cutoff_hz:g} Hz"
    smoothing = "the chosen filter alone" if all(shin.signal.filtered for shin in shins) else own
    # No recording is named here, since a report may be asked to hide whose it is.
    parts = [
        statement(
            "Axial acceleration was taken from {channels}. Impacts were found by their shape and rhythm after "
            f"a 25 Hz low-pass, and the events were read after {smoothing} (each low-pass a 4th-order "
            "Butterworth, forward and backward, left out above 45 % of the sampling rate). Charry and "
            "colleagues 2013 define the events in a figure alone, so ours are an interpretation: IPA is the "
            "impact spike, HS the negated dip before it, MP the negated dip that follows it in stance, and "
            "peak to peak IPA plus MP. Toe-off is estimated from the timing.",
            "charry",
            channels=channels,
        ),
        statement(
            f"Peak vertical force in {model.gait} was estimated as {equation_text(model, fit)}.",
            *["kiernan"] * (model.key == "kiernan"),
        ),
        statement(
            "The 95 % prediction interval comes from the model's errors on people who were left out of its "
            "fit, few of whom wore a real sensor. The error is mostly a bias for each person, so the mean of "
            "many strides is little surer than one."
        ),
        statement(
            "The load stimulus is the fourth root of the sum of each estimated peak, in body weights, to the fourth "
            "power, over one leg's strides of walking and running. With two shins, it is the mean of both."
        ),
    ]
    gain = calibration.gains.get(model.key) if calibration else None
    if calibration and gain and calibration.doubt:
        parts.append(
            statement(
                "Estimates were multiplied by {factor:.3f}, a gain that was fitted to other inputs.", factor=gain.factor
            )
        )
    elif calibration and gain:
        parts.append(
            statement(
                "Estimates were multiplied by {factor:.3f}, calibrated on {strides} strides with measured "
                "force; on strides held out of that fit, the RMSE was {error_n:.0f} N.",
                factor=gain.factor,
                strides=calibration.strides,
                error_n=gain.error_n,
            )
        )
    return parts


def equation_text(model: Model, fit: Fitted) -> str:
    if model.key == "charry":
        return "(4.66 m − 76.6) log₂(MP + 1) + 24.98 m − 566.83 N for a mass of m kg (Charry and colleagues 2013)"
    if model.key == "kiernan":
        return "(103.6 − 1.09 m) log₂(MP + 1) + 26.65 m − 197.6 N for a mass of m kg (Kiernan and colleagues 2023)"
    first, *others = model.stated(fit).coefficients
    event = EVENT_NAMES.get(model.event or "")
    names = {
        "timing": _TERMS[model.gait],
        "log": (f"log₂({event} + 1)",),
        "linear": (f"× {event}",),
        "mass": (),
    }[model.key.partition("_")[0]]
    terms = "".join(f" {'−' if x < 0 else '+'} {abs(x):.3f} {name}" for x, name in zip(others, names, strict=True))
    formula = f"exp({first:.3f}{terms})" if model.exponential else f"{first:.3f}{terms}"
    steady = ", each input the median of five strides" if model.exponential else ""
    people = f"{fit.people} runners" if model.gait == "running" else f"{fit.walkers} walkers"
    return f"{formula} body weights{steady}, fitted to {people}"
