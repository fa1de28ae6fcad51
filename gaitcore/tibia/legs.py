"""Left against right, from two shins.

Estimated force is left out. It follows one leg's force from stride to stride too loosely, and no public
recording has two shins with measured force to show that it would follow a difference between them.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gaitcore.notices import Notice, notice
from gaitcore.recording import Recording
from gaitcore.symmetry.compare import Comparison, compare_legs
from gaitcore.symmetry.metrics import Metric, Reference
from gaitcore.symmetry.settings import ComparisonSettings
from gaitcore.tibia.sensors import Shin, take_turns

_MOST_CLIPPED = 0.1

SHOCK = Metric(
    "tibial_shock",
    "ipa_g",
    "Tibial shock",
    "g",
    "The impact spike along the shin (IPA).",
    None,
    "takes more tibial shock",
    primary=True,
    decimals=1,
)
STEP_TIME = Metric(
    "step_time",
    "step_time_s",
    "Step time",
    "ms",
    "From this foot's heel strike to the other's.",
    None,
    "takes longer over its step",
    primary=True,
    scale=1000,
)
PUSH_OFF = Metric(
    "push_off_time",
    "push_off_s",
    "Time to push-off",
    "ms",
    "From heel strike to the crest of acceleration as the heel lifts. It follows contact time.",
    None,
    "takes longer to push off",
    primary=True,
    scale=1000,
)
_ORIGIN = "No reference range is known for these measures, so none is flagged."
_MOUNTING = notice(
    "gain.two_shins",
    "Each shin has its own sensor, and a looser or lower strap reads more shock. That looks exactly like "
    "asymmetry, and the confidence intervals leave it out.",
)


def share_a_clock(recording: Recording, first: Shin, second: Shin) -> bool:
    """A lag between two clocks is added to one leg's step time and taken from the other's, and nothing shows it."""
    return all(each.code != "clocks.not_shared" for each in recording.notices) and take_turns(first, second)


def compare_shins(
    strides: pd.DataFrame, shins: Sequence[Shin], settings: ComparisonSettings, one_clock: bool
) -> tuple[Comparison | None, list[Notice]]:
    """`strides` holds the counted strides of both shins, in order of time."""
    if len(shins) < 2 or strides["side"].nunique() < 2:
        return None, []
    metrics, notices = [], [_MOUNTING]
    clipped = strides.groupby("side")["clipped"].mean().max()
    if clipped > _MOST_CLIPPED:
        notices.append(
            notice(
                "clipping.shock_not_compared",
                "Tibial shock is not compared between the legs, because its peaks are clipped.",
            )
        )
    else:
        metrics.append(SHOCK)
    if one_clock:
        metrics.append(STEP_TIME)
    elif not take_turns(shins[0], shins[1]):
        notices.append(
            notice(
                "clocks.shins_differ",
                "The two shins do not take turns, so their clocks may differ. Step time is not compared.",
                measures=[STEP_TIME.key],
            )
        )
    if (strides["gait"] == "running").all():
        metrics.append(PUSH_OFF)
    if not metrics:
        return None, notices
    return compare_legs(strides, Reference(tuple(metrics), "healthy runners", _ORIGIN), settings), notices


def step_times(strides: pd.DataFrame) -> pd.Series:
    """The time to the other leg's next contact, where that is the very next step."""
    apart_s = -strides["contact_s"].diff(-1)
    next_step = (strides["side"] != strides["side"].shift(-1)) & (np.abs(apart_s / strides["stride_s"] - 0.5) < 0.2)
    return apart_s.where(next_step)
