"""A filter's short name, and the sentence that states it exactly."""

from collections.abc import Sequence
from typing import Any

from gaitcore.filtering import adaptive
from gaitcore.filtering.classical import design_hz
from gaitcore.filtering.excerpt import Excerpt
from gaitcore.filtering.settings import Filter, SiftSettings
from gaitcore.filtering.sifting import FIRST_MASK, MASK_PHASES
from gaitcore.filtering.tuning import Tuned, noise_of
from gaitcore.notices import Statement
from gaitcore.recording import Channel
from gaitcore.version import __version__
from gaitcore.words import listed

_MOST_NAMED = 6


def amount(value: float, unit: str = "") -> str:
    """Three significant digits, without an exponent for the sizes that forces have."""
    return f"{value:{'.0f' if abs(value) >= 100 else '.3g'}} {unit}".strip()


def modes_named(numbers: Sequence[int]) -> str:
    return f"IMF{'s' if len(numbers) > 1 else ''} {listed(numbers)}" if numbers else "no IMF"


def label(tuned: Tuned) -> str:
    chosen = tuned.filter
    causal = [] if chosen.zero_lag else ["causal"]
    if tuned.cutoff_hz is not None:
        source = {"residual": " by residuals", "mode-cutoff": " from IMF 1"}.get(chosen.method, "")
        notes = [f"order {chosen.order}", *(causal or (["corrected"] if chosen.corrected else []))]
        return f"Butterworth {tuned.cutoff_hz:.4g} Hz{source} ({', '.join(notes)})"
    if chosen.method == "moving-average":
        return f"Moving average ({', '.join([f'{chosen.points} points', *causal])})"
    return "Adaptive EMD" if chosen.method == "emd" else f"Dropping {modes_named(tuned.dropped)} ({chosen.sift} sift)"


def sift_text(settings: SiftSettings, kind: str | None = None) -> str:
    """Completes "It was decomposed by ..."."""
    kind = kind or settings.sift
    details = {
        "plain": "",
        "masked": (
            f"masks halving from {FIRST_MASK:.3f} of the sampling rate, in {MASK_PHASES} phases, "
            "as high as the signal's standard deviation; "
        ),
        "ensemble": (
            f"{settings.pairs} pairs of opposite white noise at {settings.noise_share:g} of the signal's "
            f"standard deviation, seed {settings.seed}; "
        ),
    }
    engine = "sifted by the emd package" if settings.engine == "emd" else f"Gaitcore {__version__}"
    return (
        f"{kind} empirical mode decomposition ({details[kind]}sifting until the squared change was at most "
        f"{settings.stop:g} of the squared signal; {engine})"
    )


def stated(tuned: Tuned, channels: Sequence[Channel], excerpt: Excerpt) -> Statement:
    """What was applied to these channels, for a methods section."""
    chosen, few = tuned.filter, len(channels) <= _MOST_NAMED
    rates = sorted({channel.rate_hz for channel in channels})
    part = "" if excerpt.is_whole else " from {start_s:.1f} to {end_s:.1f} s"
    source, cites = '"{source}"' + part, tuple[str, ...]()
    values: dict[str, Any] = {
        "channels": [f'"{each.name}"' for each in channels] if few else f"{len(channels)} channels",
        "rates_hz": rates,
        "source": excerpt.channel.name,
        "start_s": excerpt.channel.start_s,
        "end_s": excerpt.channel.end_s,
    }
    if tuned.cutoff_hz is not None:
        values |= {"cutoff_hz": tuned.cutoff_hz, "designs_hz": [design_hz(tuned.cutoff_hz, x, chosen) for x in rates]}
        done = f"{_butterworth(chosen)}."
        if chosen.method == "residual":
            done, cites = f"{done} The cutoff came from residual analysis of {source} (Winter 2009).", ("winter",)
        elif chosen.method == "mode-cutoff":
            done += f" The cutoff was the mean frequency of the first IMF of {source} (Alkhatib and colleagues, n.d.), "
            done, cites = f"{done}by {sift_text(chosen)}.", ("alkhatib",)
    elif chosen.method == "moving-average":
        done = (
            f"smoothed with a {'centred' if chosen.zero_lag else 'causal'} moving average of {chosen.points} samples."
        )
    elif chosen.method == "drop-modes":
        rules = [f"under {chosen.below_pct:g} % of the power"] if chosen.below_pct is not None else []
        rules += [f"a mean frequency above {chosen.above_hz:g} Hz"] if chosen.above_hz is not None else []
        why = (
            f", {'including' if chosen.modes else 'being'} those with {' or '.join(rules)} in {source}" if rules else ""
        )
        done = f"decomposed by {sift_text(chosen)}, and rebuilt with {modes_named(tuned.dropped)} left out{why} "
        done, cites = done + "(Alkhatib and colleagues, n.d.).", ("alkhatib",)
    else:
        values["noise"] = [amount(noise_of(each, excerpt), each.unit) for each in channels] if few else []
        done = (
            f"denoised by {sift_text(chosen, 'masked')}. In the first intrinsic mode function (IMF) and all "
            "others with a mask above "
            f"{adaptive.SLOWEST_MASK_HZ:g} Hz, half-waves under {adaptive.THRESHOLD:g} standard deviations of that "
            "IMF's noise were removed, and higher ones shrunk by the squared ratio of that threshold to their height. "
            f"That estimate set the gains of a Wiener filter on the cosine transforms of {adaptive.WINDOW_S:g} s "
            f"windows. The noise{', {noise},' * few} was estimated from each channel's sixth difference{part}."
        )
    return Statement("The signal ({channels}, sampled at {rates_hz:g} Hz) was " + done, values, cites)


def _butterworth(chosen: Filter) -> str:
    order = f"{chosen.order}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(chosen.order, 'th') }-order"
    named = f"{'an' if chosen.order == 8 else 'a'} {order} Butterworth filter at {{cutoff_hz:.10g}} Hz"
    if not chosen.zero_lag:
        return f"low-passed in one forward pass, which delays it, with {named}"
    how = "corrected for the two passes by designing each at {designs_hz:.2f} Hz"
    return (
        f"low-passed forward and backward with {named}, {how if chosen.corrected else 'uncorrected for the two passes'}"
    )
