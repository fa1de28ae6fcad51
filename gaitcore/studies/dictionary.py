"""The data dictionary: what the columns of the tables mean, and the measures and sides in them."""

from collections.abc import Iterable

import pandas as pd

from gaitcore.studies.measures import BOTH, FEWEST_FOR_VARIABILITY, SIGNED, UNSIGNED
from gaitcore.symmetry.metrics import Metric

_SIDES = {
    BOTH: "The mean of the two legs' means, or the one leg's if only one has steps. For variability, the root mean "
    f"square of the two, which needs {FEWEST_FOR_VARIABILITY} steps of each.",
    "left": "The left leg. Absent when the sides are not known.",
    "right": "The right leg. Absent when the sides are not known.",
    "A": "One leg, when the sides are not known. It may be the other leg in another recording.",
    "B": "The other leg, when the sides are not known.",
    SIGNED: "The Robinson index, 200 (right - left)/(right + left), in %. Absent when the sides are not known.",
    "b_minus_a": "The same for legs A and B. Its sign means nothing across recordings.",
    UNSIGNED: "The Robinson index without its sign, in %, whether or not the sides are known.",
}
_LONG = {
    "file": "The recording. The manifest's columns follow; one whose name is taken starts with manifest_.",
    "measure": "One of the measures listed here.",
    "side": "One of the sides listed here.",
    "value": "Over the steps that count, so without turns, pauses and stumbles. One that is unknown has no row.",
    "unit": "BW is body weight.",
    "steps": "How many steps the value rests on.",
    "gait": "running or walking.",
    "loading_rule": "Where the rise that gives loading rates ends: impact (the impact peak), rise (the end of its "
    "steepest part), stance (13 % of stance) or, in walking, first peak. Compare only rates of one rule.",
}
_STUDY = {
    "effect": "condition (within people), group (between them) or their interaction.",
    "n": "Participants, each counted once.",
    "n_missing": "Participants left out of this test, for want of the measure in any condition.",
    "missing": "Their names.",
    "statistic": "t for two levels, and otherwise F.",
    "df": "Degrees of freedom; for F those of the effect, with df_error.",
    "p": "Two-sided, and not corrected. In clusters.csv it is that of the peak, corrected over the whole curve.",
    "p_holm": "Corrected by Holm's method over the table's rows of the same side and effect.",
    "difference": "second minus first, with its 95 % confidence interval from ci_low to ci_high.",
    "effect_size": "As effect_size_name says.",
    "rank_p": "The p of rank_test, which assumes no normality; rank_p_holm is corrected.",
    "mean": "With sd, over the participants who have it in that cell.",
    "model_mean": "The cell's mean by the model: at the covariates' means, and allowing for who lacks a condition.",
    "covariate": "What slope is on. For a category, one level against its first. Its values are in covariate_ columns.",
    "slope": "The change in the measure for one unit of the covariate, with its 95 % CI from ci_low to ci_high.",
    "start_pct": "With end_pct, a stretch of stance over which the statistic passes threshold.",
    "difference_bw": "The second level minus the first at peak_pct, where the statistic is greatest.",
    "icc": "ICC(A,1), with its 95 % confidence interval from icc_low to icc_high, of each person's first repeats.",
    "sem": "The standard error of measurement, in the measure's unit.",
    "sdc": "The smallest detectable change in one person, 1.96 x sqrt(2) x sem.",
}


def dictionary(measures: Iterable[tuple[str, Metric]], of_study: bool) -> pd.DataFrame:
    """`measures` are by gait, since the same key may be defined for each."""
    rows = [("column", name, "", "", definition) for name, definition in (_LONG | (_STUDY if of_study else {})).items()]
    rows += [("side", name, "", "", definition) for name, definition in _SIDES.items()]
    rows += [("measure", each.key, gait, each.unit, f"{each.label}. {each.definition}") for gait, each in measures]
    return pd.DataFrame(rows, columns=["kind", "name", "gait", "unit", "meaning"])
