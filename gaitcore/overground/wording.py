"""What a pooled result says about its sides, its cautions and its method."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from gaitcore.overground.contacts import NO_SIDE, Trial
from gaitcore.overground.footfalls import Footfall
from gaitcore.overground.settings import TrialSettings
from gaitcore.overground.strikes import PARTIAL
from gaitcore.signals.smoothing import is_smoothed, lowpass_text
from gaitcore.symmetry.assess import flagging_text, speed_text
from gaitcore.symmetry.compare import Comparison
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.labels import Sides
from gaitcore.symmetry.reliability import clipping_warnings
from gaitcore.words import counted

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


def warnings_of(trials: Sequence[Trial], steps: pd.DataFrame, comparison: Comparison, skipped: int) -> list[str]:
    found = list(dict.fromkeys(warning for trial in trials for warning in trial.recording.warnings))
    found += clipping_warnings(steps)
    used = steps[steps["included"]]
    if skipped:
        found.append(f"Left out, with no overground trial in it: {counted(skipped, 'recording')}.")
    if partial := int(steps["excluded"].str.startswith(PARTIAL).sum()):
        found.append(f"Left out as a partial plate strike: {counted(partial, 'contact')}.")
    if marked := int((used["mark"] != "").sum()):
        found.append(f"Counted by hand, in spite of a doubt: {counted(marked, 'contact')}.")
    if len(used) and (unnamed := int((steps["excluded"] == NO_SIDE).sum())):
        found.append(f"Left out until its side is named: {counted(unnamed, 'contact')}.")
    if (
        used["side"].nunique() == 2
        and len(set(zip(used["plate"], used["side"], strict=True))) == used["plate"].nunique()
    ):
        found.append(
            "Each leg always landed on its own plate, and a difference in their gain looks exactly like asymmetry. "
            "The intervals leave that out. Start some trials with the other foot."
        )
    speeds = [speed for trial in trials if (speed := trial.recording.conditions.speed_m_s)]
    if speeds and max(speeds) > 1.1 * min(speeds):
        found.append(
            f"The trials' speeds differ, from {min(speeds):g} to {max(speeds):g} m/s. Pool one speed at a time."
        )
    if speeds and (outside := speed_text(comparison.reference, [float(np.median(speeds))])):
        found.append(outside)
    return found


def methods_text(
    footfalls: Sequence[Footfall],
    steps: pd.DataFrame,
    running: bool,
    sides: Sides,
    comparison: Comparison,
    settings: TrialSettings,
) -> str:
    rates = " and ".join(f"{rate:g}" for rate in sorted({each.plate.rate_hz for each in footfalls}))
    smoothing = "was not filtered"
    if any(is_smoothed(each.plate, settings.cutoff_hz) for each in footfalls):
        smoothing = lowpass_text(settings.cutoff_hz)
    index, used = INDICES[settings.index], steps[steps["included"]]
    split = " Where two feet shared a plate, its force was split between them." * any(each.split for each in footfalls)
    return (
        f"Vertical force was sampled at {rates} Hz and {smoothing}. Each plate's unloaded force was taken as zero, "
        f"and contacts were timed at {settings.threshold_for(running):g} N.{split} {sides.explanation} "
        f"The legs' means over {len(used)} of {counted(len(steps), 'contact')}, from "
        f"{counted(used['trial'].nunique(), 'trial')}, were compared as: {index.stated}. "
        f"The 95 % intervals come from a bootstrap over whole trials ({settings.resamples} resamples, seed "
        f"{settings.seed}). {flagging_text(comparison)}"
    )
