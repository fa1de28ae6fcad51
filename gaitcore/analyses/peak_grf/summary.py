"""What is kept of a shin session: its load by day, and left against right."""

from dataclasses import replace
from itertools import pairwise

from gaitcore.activity.days import day_edges
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.tibia.load import leg_totals, seconds_of
from gaitcore.tibia.result import PeakForceResult
from gaitcore.trends.summary import Summary, measures_of


def summarise(result: PeakForceResult) -> Summary:
    """It has no verdict: no reference range is known, so the legs are judged against the athlete's own baseline."""
    edges_s, dates = day_edges(result.start, result.bouts["end_s"].iloc[-1], ActivitySettings().day_start_h)
    strides, days = result.in_range, []
    for date, ends_s in zip(dates, pairwise(edges_s), strict=True):
        times = {f"{gait}_s": seconds_of(result.bouts, gait, *ends_s) for gait in ("walking", "running")}
        totals = leg_totals(strides[strides["contact_s"].between(*ends_s, inclusive="left")], result.legs)
        days += [
            {
                "date": str(date),
                "foot": leg["side"],
                "daily_load_stimulus": leg["load_stimulus"],
                "steps": leg["impacts"],
            }
            | times
            for leg in totals.to_dict("records")
            if leg["impacts"]
        ]
    summary = Summary.of(
        result,
        device="shin",
        gait=result.gait,
        steps=len(result.counted),
        cadence_spm=120 / result.counted["stride_s"].mean(),
        filtered=result.signals[0].filtered,
        days=tuple(days),
        estimated_peak_n=result.mean("n") if result.mass_kg else None,
    )
    if (comparison := result.comparison) is None:
        return summary
    measures = measures_of(result.counted, comparison)
    return replace(summary, headline=result.legs_sentence or "", measures=measures, sides_known=comparison.sides_known)
