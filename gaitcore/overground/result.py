"""The result of pooling trials."""

from dataclasses import dataclass
from typing import Any

from gaitcore.overground.contacts import NO_SIDE
from gaitcore.results import KeyFigure, Verdict
from gaitcore.symmetry.compare import FEWEST_STEPS
from gaitcore.symmetry.result import GaitResult
from gaitcore.symmetry.verdict import judge
from gaitcore.words import counted


@dataclass(frozen=True, eq=False, repr=False)
class TrialsResult(GaitResult):
    """`steps` has a row a contact, with its `trial` and the `recording` that holds it, both counted from 1.

    `skipped` gives the number of each recording that holds no trial, and the reason.
    """

    skipped: tuple[tuple[int, str], ...] = ()

    @property
    def trials_counted(self) -> int:
        return int(self.steps.loc[self.steps["included"], "trial"].nunique())

    @property
    def verdict(self) -> Verdict:
        left, right = self.comparison.counts
        has_interval = any(found.ratio[1] == found.ratio[1] for found in self.comparison.metrics.values())
        if has_interval and min(left, right) >= FEWEST_STEPS:
            return judge(self.comparison, "trial")
        if unnamed := int((self.steps["excluded"] == NO_SIDE).sum()):
            have = "has" if unnamed == 1 else "have"
            sentence = (
                f"Cannot tell yet: {counted(unnamed, 'contact')} {have} no side. Each trial needs one named foot."
            )
            return Verdict("cannot tell", sentence)
        return Verdict(
            "cannot tell",
            f"Cannot tell: {left} left and {right} right contacts in {counted(self.trials_counted, 'trial')} are too "
            f"few. A verdict needs at least {FEWEST_STEPS} of each leg, from at least {FEWEST_STEPS} trials.",
        )

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        left, right = self.comparison.counts
        detail = f"{left} left and {right} right contacts\n{len(self.steps) - left - right} not counted"
        return [*super().key_figures(units)[:-1], KeyFigure("Trials counted", str(self.trials_counted), detail)]

    def to_json(self) -> dict[str, Any]:
        skipped = [{"recording": number, "reason": reason} for number, reason in self.skipped]
        return super().to_json() | {"trials": self.trials_counted, "skipped": skipped}
