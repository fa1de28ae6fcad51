"""Put a comparison into words."""

import math

from gaitcore.results import Verdict
from gaitcore.symmetry.compare import FEWEST_STEPS, Asymmetry, Comparison
from gaitcore.symmetry.metrics import BY_THE_TEAM
from gaitcore.words import counted, span

_ENOUGH_STRIDES = 15
_WORST_FIRST = ("unusual", "cannot tell", "usual")


def leg_name(leg: str, noun: str = "leg") -> str:
    """ "Left leg", or "Leg A"."""
    return f"{noun.capitalize()} {leg}" if leg in ("A", "B") else f"{leg.capitalize()} {noun}"


def judge(comparison: Comparison, unit: str = "stride") -> Verdict:
    """Only the primary measures decide: a dozen, each flagging 1 in 20, would flag half a healthy squad.

    `unit` is what a row of the comparison's `strides` stands for, and so what more is asked of.
    """
    primary = comparison.primary
    too_few = min(comparison.counts) < FEWEST_STEPS or all(found.ratio[1] != found.ratio[1] for found in primary)
    if too_few and not any(found.withheld for found in primary):
        steps = sum(comparison.counts)
        return Verdict(
            "cannot tell",
            f"Cannot tell: {steps} usable {'step is' if steps == 1 else 'steps are'} too few. A verdict needs at "
            f"least {FEWEST_STEPS} of each leg. {_more(max(_ENOUGH_STRIDES - min(comparison.counts), 5), unit)}",
        )
    people = comparison.reference.people
    if flagged := [found for found in primary if found.flagged and not too_few]:
        first = flagged[0]
        limit = first.metric.threshold_pct
        whose = "your team's limit" if first.metric.origin == BY_THE_TEAM else f"usual for {people}"
        sentence = f"{_difference(first, comparison)}; more than {whose} (up to {limit:.1f} %)."
        return Verdict("unusual", sentence, first.metric.key)
    for found in primary:
        if why := found.withheld and found.withheld.sentence:
            return Verdict("cannot tell", f"Cannot tell: {why[0].lower()}{why[1:]}", found.metric.key)
    if unsure := [found for found in primary if found.unsure]:
        widest = max(unsure, key=lambda found: found.steps_short)
        index = widest.index()
        size = f"anywhere from {span(index)} %" if index[1] == index[1] else "of any size"
        sentence = f"Cannot tell: the difference in {widest.metric.label.lower()} could be {size}."
        more = _more(len(comparison.strides) * (widest.steps_short or 1), unit)
        return Verdict("cannot tell", f"{sentence} {more}", widest.metric.key)
    if clear := [found for found in primary if found.clear]:
        largest = max(clear, key=_size_against_threshold)
        closing = f"usual for {people}" if largest.metric.threshold_pct else "no usual range is known for it"
        return Verdict("usual", f"{_difference(largest, comparison)}; {closing}.", largest.metric.key)
    _, low, high = primary[0].index()
    sentence = f"No clear difference between the legs: {primary[0].metric.label.lower()} differs by "
    return Verdict("usual", f"{sentence}at most {max(-low, high):.1f} %.", primary[0].metric.key)


def worst_first(comparison: Comparison) -> tuple[int, float]:
    """A key that orders comparisons by their verdict, and then by how near or far past a limit they come."""
    sizes = [size for found in comparison.primary if (size := _size_against_threshold(found)) == size]
    return _WORST_FIRST.index(judge(comparison).level), -max(sizes, default=0)


def percentile(comparison: Comparison) -> float | None:
    """The percentage of healthy people who are more even. There is none where the verdict rests on too little."""
    calibration = comparison.reference.calibration
    indices = {found.metric.key: found.index()[0] for found in comparison.primary}
    if calibration is None or not all(math.isfinite(indices.get(key, math.nan)) for key in calibration.scales):
        return None
    return calibration.percentile(indices, comparison.reference.stages)


def percentile_text(percent: float, people: str) -> str:
    if percent >= 95:
        return f"More uneven than {'99 in 100' if percent >= 99 else '19 in 20'} {people}."
    if percent >= 50:
        return f"More uneven than {percent // 10:.0f} in 10 {people}."
    return f"More even than {min((100 - percent) // 10, 9):.0f} in 10 {people}."


def _more(count: float, unit: str) -> str:
    """Rounded up, since the count is rough and too few would cost another test."""
    step = 5 if unit == "stride" or count > 10 else 1
    return f"About {counted(step * math.ceil(count / step), f'more {unit}')} should settle it."


def _size_against_threshold(found: Asymmetry) -> float:
    return abs(found.index()[0]) / (found.metric.threshold_pct or 100)


def _difference(found: Asymmetry, comparison: Comparison) -> str:
    value, *ends = found.index()
    low, high = sorted(abs(end) for end in ends)
    phrase = found.metric.phrase or f"has {{}} more {found.metric.label.lower()}"
    leg = leg_name(comparison.legs[value > 0])
    return f"{leg} {phrase.format(f'{abs(value):.1f} %')} (95 % interval {low:.1f} to {high:.1f})"
