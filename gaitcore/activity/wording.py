"""An activity result in words."""

from collections.abc import Sequence

import pandas as pd

from gaitcore.notices import Statement, statement
from gaitcore.results import KeyFigure
from gaitcore.steps.classifier.rest import STANDING_BW
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.words import capitalised, counted, duration_text, listed


def foot_name(foot: str) -> str:
    """Such as "Left foot" or "Foot A"."""
    return f"Foot {foot}" if foot in ("A", "B") else f"{foot.capitalize()} foot"


def _steps(totals: pd.DataFrame, column: str) -> str:
    return counted(totals[column].sum(), "step") + (" of one foot" if len(totals) == 1 else "")


def headline(totals: pd.DataFrame) -> str:
    times = totals.iloc[0]
    verbs = {"running_s": "ran", "walking_s": "walked", "standing_s": "stood"}
    done = [f"{verb} for {duration_text(times[name])}" for name, verb in verbs.items() if times[name]]
    recorded = duration_text(times["recorded_s"])
    if not done:
        return f"No standing, walking or running was found in {recorded} of data."
    steps = f", with {_steps(totals, 'steps')}" if totals["steps"].any() else ""
    return f"In {recorded} of data, the wearer {listed(done)}{steps}."


def key_figures(
    totals: pd.DataFrame,
    daily: pd.DataFrame,
    bouts: pd.DataFrame,
    settings: ActivitySettings,
    corrections: int,
    corrected_s: float,
) -> list[KeyFigure]:
    """`daily` has a row a foot for each day whose load may be shown; the highest day's is."""
    times, count = totals.iloc[0], bouts["activity"].value_counts()
    figures = [
        KeyFigure(
            gait.capitalize(),
            duration_text(times[f"{gait}_s"]),
            f"{_steps(totals, f'{gait}_steps')} in {counted(count.get(gait, 0), 'bout')}",
        )
        for gait in ("running", "walking")
    ]
    rest = [f"Other: {duration_text(times['other_s'])}"]
    rest += [f"No data: {duration_text(times['no_data_s'])}"] if times["no_data_s"] else []
    figures.append(KeyFigure("Standing", duration_text(times["standing_s"]), "\n".join(rest)))
    which = ""
    if "day" in daily:
        highest = daily.groupby("day")["daily_load_stimulus"].sum().idxmax()
        daily = daily[daily["day"] == highest]
        which = f"\nHighest day: {daily['date'].iloc[0] or highest}"
    loads = (
        ("daily_load_stimulus", "Daily Load Stimulus", load_constants(settings)),
        ("edls_style", "eDLS-style load", "Our own form, unchecked"),
    )
    for name, label, note in loads:
        if daily[name].isna().any():
            figures.append(KeyFigure(label, "–", "Not given; see the warning"))
            continue
        feet = ", ".join(f"{foot} {load:.1f}" for foot, load in zip(daily["foot"], daily[name], strict=True))
        each = f"{capitalised(feet)}\n" if len(daily) > 1 else ""
        figures.append(KeyFigure(label, f"{daily[name].mean():.1f}", f"{each}{note}{which}"))
    if corrections:
        figures.append(KeyFigure("Corrections", str(corrections), f"{duration_text(corrected_s)} relabelled"))
    return figures


def load_constants(settings: ActivitySettings) -> str:
    return f"m = {settings.exponent:g}, root 1/{settings.root_order:g}"


def load_text(settings: ActivitySettings) -> str:
    return (
        f"Daily Load Stimulus is the sum of each loading cycle's peak, in body weights, to the power m, under a root "
        f"({load_constants(settings)}). The eDLS-style value is our own form, unchecked against its source: after "
        f"{settings.running_saturation_min:g} min of unbroken running or {settings.walking_saturation_min:g} min of "
        f"walking the Nth further cycle counts 1/(1 + N), and sensitivity recovers in rest as "
        f"1 − exp(−t/{settings.recovery_h:g} h)."
    )


def band_text(settings: ActivitySettings, gait: str) -> str:
    return "{:g} to {:g} Hz and {:.3g} to {:.3g} BW".format(*settings.band_in_force(gait))


def methods(
    settings: ActivitySettings, summed: bool, weight: Sequence[Statement], corrections: int, corrected_s: float
) -> list[Statement]:
    scale = "RMS values" if settings.as_published else "amplitudes"
    said = [
        statement("The two-foot sum was shared between two feet at its dips.") if summed else None,
        statement(
            "Each foot's force was averaged to 50 Hz and taken in {window_s:g} s windows every {shift_s:g} s. "
            "Following Humphreys and colleagues (n.d.), the spectrum's peak was the fundamental, and the "
            f"magnitude the sum of the {scale} in {{harmonics}} harmonic bands of half-width "
            "{half_width_hz:g} Hz. The band of walking was {walking_band}, and of running {running_band}.",
            "humphreys",
            window_s=settings.window_s,
            shift_s=settings.shift_s,
            harmonics=settings.harmonics,
            half_width_hz=settings.half_width_hz,
            walking_band=band_text(settings, "walking"),
            running_band=band_text(settings, "running"),
        ),
        statement("Each window labelled its centre, and running won where both fitted.")
        if settings.as_published
        else statement(
            "A stride counted when it or a window around it lay in a band, the foot unloaded fully, its duty "
            "factor and force in mid-stance fitted that gait and the feet took turns. A bout began with "
            "{fewest_strides} such strides in a row, of either foot, and ended at the last step before a pause "
            "of over {pause_s:g} s.",
            fewest_strides=settings.fewest_strides,
            pause_s=settings.pause_s,
        ),
        statement(
            f"Standing was a steady load of at least {STANDING_BW[2]:g} BW on two feet or {STANDING_BW[1]:g} BW on one."
        ),
        statement("Peaks were measured from the force in swing."),
        *weight,
        statement(load_text(settings)),
        statement(
            "The user made {corrections:#correction}, which changed {duration}.",
            corrections=corrections,
            duration=duration_text(corrected_s),
        )
        if corrections
        else None,
    ]
    return [each for each in said if each]
