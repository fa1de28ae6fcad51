"""The result of a study."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from gaitcore.notices import Notice
from gaitcore.results import KeyFigure, Result, result_json
from gaitcore.studies.design import ALPHA, Design, StudySettings, shown_unit
from gaitcore.studies.measures import BOTH, SIDES
from gaitcore.symmetry.metrics import Metric
from gaitcore.words import counted, first_few, listed, number

_NAMES = ": {names}."
_MOST_NAMED = 12
_STATISTICS = ("tests", "cells", "pairs", "slopes", "clusters", "reliability")


def about(code: str, template: str, names: Sequence[str] = (), **values: Any) -> Notice:
    """A notice that ends in the people or files that it is about, if any."""
    named = {"names": first_few(names, _MOST_NAMED)} if names else {}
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
    `slopes` has a row a measure, side and covariate.

    `design` names the levels, `measures` defines the measures, and `recordings` counts those used. `methods_section`
    ends in its references, and `settings` are those that were used.

    Examples
    --------
    >>> import gaitcore, pandas as pd
    >>> results = [gaitcore.analyse(gaitcore.sample_recording(seed=seed).crop(0, 10)) for seed in range(6)]
    >>> manifest = pd.DataFrame({"participant": list("112233"), "condition": ["shod", "bare"] * 3})
    >>> study = gaitcore.studies.compare_results(results, manifest, StudySettings(measures="peak_force"))
    >>> bool(study.tests["p"].between(0, 1).all())
    True
    """

    design: Design
    measures: dict[str, Metric]
    long: pd.DataFrame
    participants: pd.DataFrame
    cells: pd.DataFrame
    tests: pd.DataFrame
    pairs: pd.DataFrame
    slopes: pd.DataFrame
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

    def of_legs(self, legs: str) -> Self:
        """The same study, with its headline, report and figures on those `legs`."""
        return replace(self, settings=replace(self.settings, legs=legs))

    @property
    def headline(self) -> str:
        legs, design = self.settings.legs, self.design
        if not design.effects and not design.covariates:
            return "There is one condition and one group, so nothing was compared."
        answer = self._why_untested() if _ranked(self).empty else self._answer()
        return answer if legs == BOTH else f"{SIDES[legs]}: {answer[0].lower()}{answer[1:]}"

    def _why_untested(self) -> str:
        cells = self.cells[self.cells["side"] == self.settings.legs]
        if cells.empty:
            return "No recording has this, since left and right must be known for it."
        if cells["model_mean"].notna().any():
            differ = cells.groupby("measure")["model_mean"].agg(lambda x: x.std() > 1e-9 * x.abs().max()).any()
            what = "Everyone's values differ by exactly as much" if differ else "The values compared are identical"
            return f"{what}, so there is nothing to test."
        more = ", and two at each level of a covariate" * bool(self.design.covariates)
        return f"Too few people to compare: a test needs at least two in each group and condition{more}."

    def _answer(self) -> str:
        tested, design = _ranked(self), self.design
        clear, measures = tested[tested["p_holm"] <= ALPHA], counted(tested["measure"].nunique(), "measure")
        covariates, count = listed(design.adjusted_for), clear["measure"].nunique()
        if design.effects:
            between = listed(design.cell_names) if design.within != design.between else "the conditions or groups"
            none, verb = "difference", "differ"
            what = f"between {between}" + f", adjusted for {covariates}" * bool(covariates)
        else:
            none, verb, what = "change", "change", f"with {covariates}"
        if not count:
            return f"No clear {none} in {measures} {what}. That does not show that there is none."
        opening = f"{count} of {measures} {verb}{'s' * (count == 1)} {what}"
        return (
            f"{opening}{', most clearly' if count > 1 else ':'} "
            f"{self.measures[clear['measure'].iloc[0]].label.lower()}."
        )

    def key_figures(self, units: str = "bw") -> list[KeyFigure]:
        """The three clearest tests, and the size of the study. Forces are in body weights, whatever the `units`."""
        figures = []
        for row in _ranked(self).head(3).to_dict("records"):
            measure, p = self.measures[row["measure"]], f"Holm p {p_text(row['p_holm'])}"
            if "slope" in row or self.design.is_pair:
                value, low, high = estimate_texts(measure, row)
                of = per(row["covariate"]).capitalize() if "slope" in row else f"{row['second']} minus {row['first']}"
                value, detail = f"{value} {row['unit']}".strip(), f"{of}\n95 % CI {low} to {high}\n{p}"
            else:
                value, detail = f"η²p {row['effect_size']:.2f}", f"Effect: {row['effect']}\n{p}"
            figures.append(KeyFigure(measure.label, value, detail))
        people = self.participants[self.participants["side"] == self.settings.legs]["participant"].nunique()
        return [*figures, KeyFigure("Participants", str(people), f"{counted(self.recordings, 'recording')} analysed")]

    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: getattr(self, name) for name in (*_STATISTICS, "participants")} | {"mean_curves": self.curves}

    def to_json(self) -> dict[str, Any]:
        tables = {name: getattr(self, name) for name in _STATISTICS}
        return result_json(
            self,
            conditions=self.design.conditions,
            groups=self.design.groups,
            covariates=self.design.covariates,
            **tables,
        )


def decimals_of(measure: Metric, unit: str) -> int:
    return measure.decimals if unit == measure.unit else 1


def estimate_texts(measure: Metric, row: Mapping[Any, Any]) -> list[str]:
    """A difference or a slope, and the ends of its interval. A slope's size depends on its covariate's unit."""
    decimals = decimals_of(measure, row["unit"])
    name, per_unit = ("slope", shown_unit(row["covariate"])[1]) if "slope" in row else ("difference", 1.0)
    value, low, high = (row[each] / per_unit for each in (name, "ci_low", "ci_high"))
    if "slope" in row and high > low:
        decimals = min(max(1 - math.floor(math.log10(high - low)), 0), 8)
    return [number(each, decimals) for each in (value, low, high)]


def per(covariate: str) -> str:
    """What a slope is for."""
    if ": " in covariate:
        return f"if {covariate.replace(': ', ' is ', 1)}"
    return f"per {shown_unit(covariate)[0].replace('years', 'year') or 'unit'} of {covariate}"


def _ranked(study: Study) -> pd.DataFrame:
    tests = study.tests if study.design.effects else study.slopes
    return tests[(tests["side"] == study.settings.legs) & tests["p"].notna()].sort_values("p", kind="stable")


def clearest(study: Study) -> list[str]:
    """The measures that have a value for the legs shown, by their smallest p."""
    have = study.cells[(study.cells["side"] == study.settings.legs) & (study.cells["n"] > 0)]["measure"]
    return list(dict.fromkeys([*_ranked(study)["measure"], *have]))
