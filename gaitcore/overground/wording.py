"""What a pooled result says about its sides, its cautions and its method."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from gaitcore.notices import Notice, Statement, distinct, notice, statement
from gaitcore.overground.contacts import NO_SIDE, Trial
from gaitcore.overground.footfalls import Footfall
from gaitcore.overground.settings import TrialSettings
from gaitcore.overground.strikes import PARTIAL
from gaitcore.signals.smoothing import is_smoothed, lowpass_text
from gaitcore.steps.legs import Sides
from gaitcore.symmetry.assess import speed_notices
from gaitcore.symmetry.compare import Comparison

_SIDE_ORIGINS = {
    "events": "from the file's events",
    "channels": "from the channels",
    "centre of pressure": "from where the feet land",
    "user": "by hand",
}


def sides_of(steps: pd.DataFrame) -> Sides:
    sources = [source for source, _ in Counter(steps["side_source"].tolist()).most_common() if source != "unknown"]
    if not sources:
        return Sides(explanation="The files mark no foot strikes, and vertical force cannot tell left from right.")
    return Sides(sources[0], None, f"Sides were named {' and '.join(_SIDE_ORIGINS[each] for each in sources)}.")


def notices_of(trials: Sequence[Trial], steps: pd.DataFrame, comparison: Comparison, skipped: int) -> list[Notice]:
    found = list(distinct(each for trial in trials for each in trial.recording.notices))
    used = steps[steps["included"]]
    if skipped:
        found.append(
            notice(
                "trials.skipped",
                "Left out, with no overground trial in it: {recordings:#recording}.",
                recordings=skipped,
            )
        )
    if partial := int(steps["excluded"].str.startswith(PARTIAL).sum()):
        found.append(
            notice("steps.partial", "Left out as a partial plate strike: {contacts:#contact}.", contacts=partial)
        )
    for reason, count in Counter(steps["excluded"].tolist()).items():
        if reason not in ("", NO_SIDE) and not reason.startswith(PARTIAL):
            found.append(
                notice("steps.left_out", "Left out: {contacts:#contact} ({reason}).", contacts=count, reason=reason)
            )
    if marked := int((used["mark"] != "").sum()):
        found.append(
            notice(
                "steps.counted_by_hand", "Counted by hand, in spite of a doubt: {contacts:#contact}.", contacts=marked
            )
        )
    if len(used) and (unnamed := int((steps["excluded"] == NO_SIDE).sum())):
        found.append(
            notice("sides.unnamed", "Left out until its side is named: {contacts:#contact}.", contacts=unnamed)
        )
    if (
        used["side"].nunique() == 2
        and len(set(zip(used["plate"], used["side"], strict=True))) == used["plate"].nunique()
    ):
        found.append(
            notice(
                "gain.own_plates",
                "Each leg always landed on its own plate, and a difference in their gain looks exactly like "
                "asymmetry. Confidence intervals leave that out. Start some trials with the other foot.",
            )
        )
    speeds = [speed for trial in trials if (speed := trial.recording.conditions.speed_m_s)]
    if speeds and max(speeds) > 1.1 * min(speeds):
        found.append(
            notice(
                "speed.differs",
                "The trials' speeds differ, from {slowest_m_s:speed} to {fastest_m_s:speed}. Pool one speed at a time.",
                slowest_m_s=min(speeds),
                fastest_m_s=max(speeds),
            )
        )
    return found + speed_notices(comparison.reference, [float(np.median(speeds))] if speeds else [])


def methods_of(
    footfalls: Sequence[Footfall], steps: pd.DataFrame, running: bool, sides: Sides, settings: TrialSettings
) -> tuple[Statement, ...]:
    smoothed = any(is_smoothed(each.plate, settings.cutoff_hz) for each in footfalls)
    smoothing = lowpass_text() if smoothed else "was not filtered"
    split = " Where two feet shared a plate, its force was split between them." * any(each.split for each in footfalls)
    used = steps[steps["included"]]
    return (
        statement(
            f"Vertical ground reaction force (GRF) was sampled at {{rates_hz:g}} Hz and {smoothing}.",
            rates_hz=sorted({each.plate.rate_hz for each in footfalls}),
            cutoff_hz=settings.cutoff_hz,
        ),
        statement(
            "Each plate's unloaded force was taken as zero, and contacts were timed at {threshold_n:g} N." + split,
            threshold_n=settings.threshold_for(running),
        ),
        statement("{sides}", sides=sides.explanation),
        statement(
            "{used} of {contacts:#contact} counted, from {trials:#trial}.",
            used=len(used),
            contacts=len(steps),
            trials=used["trial"].nunique(),
        ),
    )
