"""The result of a study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from gaitcore.notices import Notice
from gaitcore.results import KeyFigure, Result, result_json
from gaitcore.studies.design import ALPHA, Design, StudySettings
from gaitcore.studies.measures import BOTH
from gaitcore.symmetry.metrics import Metric
from gaitcore.words import counted, listed, number

_NAMES = ": {names}."
_MOST_NAMED = 12
_STATISTICS = ("tests", "cells", "pairs", "clusters", "reliability")


def about(code: str, template: str, names: Sequence[str] = (), **values: Any) -> Notice:
    """A notice that ends in the people or files that it is about, if any."""
    more = [f"{len(names) - _MOST_NAMED} more"] * (len(names) > _MOST_NAMED)
    named = {"names": [*names[:_MOST_NAMED], *more]} if names else {}
    return Notice(code, template + (_NAMES if names else "."), values | named)


def without_names(found: Notice) -> Notice:
    """For a report that must not say who took part."""
    values = {name: value for name, value in found.values.items() if name != "names"}
    return replace(found, template=found.template.replace(_NAMES, "."), values=values)


def p_text(p: float) -> str:
    return "–" if p != p else "< 0.001" if p < 0.001 else f"{p:.3f}"


@dataclass(frozen=True, eq=False, repr=False)
class Study(Result):
    """Conditions or groups compared. The tables are those that `gaitcore study` writes.

    `tests` has a row a measure, side and effect, and `pairs` each two cells when there are more than two. `cells` has
    n, mean and SD, `participants` each person's values and `long` each recording's. `curves` has each cell's mean
    stance, and `clusters` where they differ, if `curves_tested`. `reliability` is of those who repeated a condition.

    `design` names the levels, `measures` defines the measures, and `recordings` counts those used. `methods_section`
    ends in its references, and `settings` are those that were used.
    """

    design: Design
    measures: dict[str, Metric]
    long: pd.DataFrame
    participants: pd.DataFrame
    cells: pd.DataFrame
    tests: pd.DataFrame
    pairs: pd.DataFrame
    curves: pd.DataFrame
    clusters: pd.DataFrame
    curves_tested: bool
    reliability: pd.DataFrame
    recordings: int
    notices: tuple[Notice, ...]
    methods_section: str
    settings: StudySettings

    @property
    def methods_text(self) -> str:
        return self.methods_section

    @property
    def headline(self) -> str:
        tested, design = _ranked(self), self.design
        if len(design.cells) == 1:
            return "There is one condition and one group, so nothing was compared."
        if tested.empty:
            return "Too few people to compare: a test needs at least two in each group, with every condition."
        between = listed(design.cell_names) if design.within != design.between else "the conditions or groups"
        clear, measures = tested[tested["p_holm"] <= ALPHA], counted(tested["measure"].nunique(), "measure")
        if clear.empty:
            return f"No clear difference between {between} in {measures}. That does not show them to be the same."
        count, best = clear["measure"].nunique(), self.measures[clear["measure"].iloc[0]]
        opening = f"{count} of {measures} differ{'s' * (count == 1)} between {between}"
        return f"{opening}{', most clearly' if count > 1 else ':'} {best.label.lower()}."

    def key_figures(self, units: str = "bw") -> list[KeyFigure]:
        """The three clearest tests, and the size of the study. Forces are in body weights, whatever the `units`."""
        figures = []
        for row in _ranked(self).head(3).to_dict("records"):
            measure, p = self.measures[row["measure"]], f"Holm p {p_text(row['p_holm'])}"
            if self.design.is_pair:
                value, low, high = (number(row[x], measure.decimals) for x in ("difference", "ci_low", "ci_high"))
                detail = f"{row['second']} minus {row['first']}; {p}\n95 % interval {low} to {high}"
                value = f"{value} {measure.unit}".strip()
            else:
                value, detail = f"η²p {row['effect_size']:.2f}", f"Effect: {row['effect']}\n{p}"
            figures.append(KeyFigure(measure.label, value, detail))
        people = self.cells.groupby(["measure", "side", "condition"])["n"].sum().max()
        return [*figures, KeyFigure("Participants", str(people), f"{counted(self.recordings, 'recording')} analysed")]

    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: getattr(self, name) for name in (*_STATISTICS, "participants")} | {"mean_curves": self.curves}

    def to_json(self) -> dict[str, Any]:
        tables = {name: getattr(self, name) for name in _STATISTICS}
        return result_json(self, conditions=self.design.conditions, groups=self.design.groups, **tables)


def _ranked(study: Study) -> pd.DataFrame:
    return study.tests[(study.tests["side"] == BOTH) & study.tests["p"].notna()].sort_values("p", kind="stable")


def clearest(study: Study) -> list[str]:
    """The measures that have a value for both legs, by their smallest p."""
    have = study.cells[(study.cells["side"] == BOTH) & (study.cells["n"] > 0)]["measure"]
    return list(dict.fromkeys([*_ranked(study)["measure"], *have]))
