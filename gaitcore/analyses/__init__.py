"""The analyses that the dashboard, the command line and reports offer.

Each folder here binds `ANALYSIS` to an `Analysis`, which ties a method to its settings, the edits that users store
for it, and its figures, tables and summary.
"""

from functools import cache

from gaitcore.analyses._base import Analysis, Context, Profile, TableOptions
from gaitcore.discovery import declared
from gaitcore.errors import NotFoundError

__all__ = ["Analysis", "Context", "Profile", "TableOptions", "analyses", "analysis_named", "best_analysis"]


@cache
def analyses() -> dict[str, Analysis]:
    return {analysis.name: analysis for analysis in declared(__name__, "ANALYSIS")}


def analysis_named(name: str) -> Analysis:
    if name not in analyses():
        raise NotFoundError(f'There is no analysis "{name}". Choose from {", ".join(analyses())}.')
    return analyses()[name]


def best_analysis(profile: Profile) -> Analysis | None:
    """The analysis that a recording was most likely made for, or None when none suits it."""
    suitable = [analysis for analysis in analyses().values() if analysis.unsuitable_reason(profile) is None]
    return max(suitable, key=lambda analysis: analysis.fit(profile), default=None)
