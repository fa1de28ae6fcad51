"""Put a comparison into words."""

import math

from gaitcore.results import Verdict
from gaitcore.symmetry.compare import FEWEST_STEPS, Asymmetry, Comparison
from gaitcore.symmetry.metrics import BY_THE_TEAM, Reference
from gaitcore.words import counted, listed, span

_ENOUGH_STRIDES = 15
_WORST_FIRST = ("unusual", "cannot tell", "usual")


def leg_name(leg: str, noun: str = "leg") -> str:
    """ "Left leg", or "Leg A"."""
    return f"{noun.capitalize()} {leg}" if leg in ("A", "B") else f"{leg.capitalize()} {noun}"


def judge(comparison: Comparison, unit: str = "stride") -> Verdict:
    """Any flagged measure makes the legs unusual. To call them usual, nothing may be in doubt.

    `unit` is what a row of the comparison's `strides` stands for, and so what more is asked of.
    """
    primary = comparison.primary
    too_few = min(comparison.counts) < FEWEST_STEPS or all(found.ratio[1] != found.ratio[1] for found in primary)
    obstacles = [*(found.withheld for found in primary if found.withheld), *comparison.reservations]
    if too_few and not obstacles:
        steps = sum(comparison.counts)
        return Verdict(
            "cannot tell",
            f"Cannot tell: {steps} usable {'step is' if steps == 1 else 'steps are'} too few. A verdict needs at "
            f"least {FEWEST_STEPS} of each leg. {_more(max(_ENOUGH_STRIDES - min(comparison.counts), 5), unit)}",
        )
    people = comparison.reference.people
    if (flagged := comparison.flagged) and not too_few:
        first = flagged[0]
        limit = first.metric.threshold_pct
        whose = "your team's limit" if first.metric.origin == BY_THE_TEAM else f"usual for {people}"
        sentence = f"{_difference(first, comparison)}; more than {whose} (up to {limit:.1f} %)."
        return Verdict("unusual", sentence, first.metric.key)
    if obstacles:
        why = obstacles[0].finding
        return Verdict("cannot tell", f"Cannot tell: {why[0].lower()}{why[1:]}", primary[0].metric.key)
    telling = [x for x in comparison.metrics.values() if x.metric.primary or (x.clear and x.against_limit > 1)]
    if unsure := [found for found in telling if found.unsure]:
        widest = max(unsure, key=lambda found: found.steps_short)
        index = widest.index()
        size = f"anywhere from {span(index)} %" if index[1] == index[1] else "of any size"
        sentence = f"Cannot tell: the difference in {widest.metric.label.lower()} could be {size}."
        more = _more(len(comparison.strides) * (widest.steps_short or 1), unit)
        return Verdict("cannot tell", f"{sentence} {more}", widest.metric.key)
    if clear := [found for found in primary if found.clear]:
        largest = max(clear, key=lambda found: (found.against_limit, found.size()[0]))
        closing = f"usual for {people}" if largest.metric.threshold_pct else "no reference range is known for it"
        return Verdict("usual", f"{_difference(largest, comparison)}; {closing}.", largest.metric.key)
    _, low, high = primary[0].index()
    sentence = f"No clear difference between the legs: {primary[0].metric.label.lower()} differs by "
    return Verdict("usual", f"{sentence}at most {max(-low, high):.1f} %.", primary[0].metric.key)


def worst_first(comparison: Comparison) -> tuple[int, float]:
    """A key that orders comparisons by their verdict, and then by how near or far past a limit they come."""
    sizes = [found.against_limit for found in (*comparison.primary, *comparison.flagged)]
    return _WORST_FIRST.index(judge(comparison).level), -max(sizes, default=0)


def percentile(comparison: Comparison) -> float | None:
    """The percentage of healthy people who are more even. There is none where the verdict rests on too little."""
    calibration = comparison.reference.calibration
    if calibration is None or not all(math.isfinite(found.ratio[0]) for found in comparison.primary):
        return None
    indices = {key: x.index()[0] for key, x in comparison.metrics.items() if x.metric.primary or x.clear}
    return calibration.percentile(indices, comparison.reference.stages)


def percentile_text(percent: float, reference: Reference) -> str:
    """In tenths, since a reference of a few dozen people bears no more."""
    assert reference.calibration is not None
    people = f"{reference.people} (reference group of {reference.calibration.people})"
    if percent >= 50:
        return (
            f"More asymmetric than {'about' if percent < 95 else 'at least'} {min(percent // 10, 9):.0f} in 10 "
            f"{people}."
        )
    return f"More symmetric than about {min((100 - percent) // 10, 9):.0f} in 10 {people}."


def footnotes(comparison: Comparison, verdict: Verdict) -> list[str]:
    """What the headline leaves out: other flagged measures, the clinic's index, and what "usual" does not say."""
    named = comparison.metrics.get(verdict.metric or "")
    if named is None or verdict.level == "cannot tell":
        return []
    larger, smaller = comparison.legs[:: -1 if named.ratio[0] > 1 else 1]
    said = [
        f"Limb symmetry index (LSI) of {named.metric.label.lower()}: {named.lsi_pct:.0f} %, {smaller} over {larger}."
    ]
    if verdict.level == "usual":
        return [*said, "Usual means that the legs are alike, not that they are sound."]
    others = [found.metric.label.lower() for found in comparison.flagged[1:]]
    return [f"Also unusual: {listed(others)}."] * bool(others) + said


def _more(count: float, unit: str) -> str:
    """Rounded up, since the count is rough and too few would cost another test."""
    step = 5 if unit == "stride" or count > 10 else 1
    return f"About {counted(step * math.ceil(count / step), f'more {unit}')} should settle it."


def _difference(found: Asymmetry, comparison: Comparison) -> str:
    value, *ends = found.index()
    low, high = sorted(abs(end) for end in ends)
    phrase = found.metric.phrase or f"has the greater {found.metric.label.lower()}"
    leg = leg_name(comparison.legs[value > 0])
    return f"{leg} {phrase}: {abs(value):.1f} % asymmetry (95 % CI {low:.1f} to {high:.1f})"
