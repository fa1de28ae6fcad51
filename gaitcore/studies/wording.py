"""What a study warns of, and its methods section."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from gaitcore.notices import Notice, statement
from gaitcore.studies.curves import Field
from gaitcore.studies.design import Design
from gaitcore.studies.measures import BOTH, Measured
from gaitcore.studies.methods import methods_section
from gaitcore.studies.result import about
from gaitcore.symmetry.indices import INDICES
from gaitcore.words import listed

_SHARED = {
    "sides.unknown": "Left and right are not known in {}, so only both legs and absolute asymmetry are compared there",
    "mass.unknown": "No mass is known for {}, so there are no forces or curves there",
    "mass.mismatch": "The given mass is over 5 % from what the force shows, which scales body weights, in {}",
    "speed.stages": "The pace changes, and all of it is averaged, in {}",
    "gain.unknown": "Each foot has its own sensor in {}, so a difference in gain looks like asymmetry",
}
"""By code, what a study says of the recordings that share it."""
_HOLM = statement(
    "Tests were two-sided at 5 %, and p was corrected across the measures of each side and effect (Holm 1979); "
    "the 95 % intervals were not. They were computed with SciPy and statsmodels.",
    "holm",
)


def study_notices(
    rows: pd.DataFrame, used: Mapping[int, Measured], design: Design, tests: pd.DataFrame, fields: Sequence[Field]
) -> Iterator[Notice]:
    yield from _left_out(rows, used, design, tests)
    for code, said in _SHARED.items():
        if files := [rows["file"][at] for at, each in used.items() if code in each.codes]:
            everyone = len(files) == len(used)
            how_many = "every recording" if everyone else "{recordings:#recording}"
            yield about(code, said.format(how_many), () if everyone else files, recordings=len(files))
    if warned := list(filter(None, ([x for x in each.notices if x.code not in _SHARED] for each in used.values()))):
        ((code, _),) = Counter(each.code for own in warned for each in own).most_common(1)
        commonest = next(each.sentence for own in warned for each in own if each.code == code)
        example = [f'most often, "{commonest.rstrip(".")}"']
        yield about("study.warned", "The analysis warned of {recordings:#recording}", example, recordings=len(warned))
    if len(gaits := {each.gait for each in used.values()}) > 1:
        rarer = min(sorted(gaits), key=[each.gait for each in used.values()].count)
        own = [at for at, each in used.items() if each.gait == rarer]
        yield about(
            "study.mixed_gaits",
            "Running and walking are mixed, with {gait} in {recordings}",
            list(rows["file"][own]),
            gait=rarer,
            recordings=len(own),
        )
    if len({each.loading_rule for each in used.values()}) > 1:
        yield about("study.loading_rules", "Loading rates were taken by different rules, so they are not compared")
    weak = [field.effect for field in fields if not field.can_differ]
    if len(design.cells) > 1 and (weak or not fields):
        effects = " by {effects}" if len(fields) > 1 else ""
        yield about(
            "study.too_few_for_curves",
            "There are too few people for the test of whole curves to find any difference" + effects,
            effects=weak,
        )


def _left_out(
    rows: pd.DataFrame, used: Mapping[int, Measured], design: Design, tests: pd.DataFrame
) -> Iterator[Notice]:
    if len(failed := rows[rows["error"] != ""]):
        names = (
            f"{file} ({error.removeprefix(file.rpartition('/')[2] + ': ').rstrip('.')})"
            for file, error in failed[["file", "error"]].values
        )
        yield about(
            "study.unusable", "Left out, as unusable, {recordings:#recording}", list(names), recordings=len(failed)
        )
    placed = rows[rows["placed"]]
    for role, levels in (("condition", design.conditions), ("group", design.groups)):
        if lost := sorted(set(placed[role]) - set(levels)):
            yield about("study.level_lost", "No recording of the {role} {levels} could be used", role=role, levels=lost)
    have = placed[placed["error"] == ""].groupby("participant")["condition"].agg(set)
    lacking = {
        name: [f"“{each}”" for each in design.conditions if each not in have.get(name, ())]
        for name in placed["participant"].unique()
    }
    if lacking := {name: own for name, own in lacking.items() if own}:
        names = (f"{name} (lacks {listed(own)})" if design.within else name for name, own in lacking.items())
        why = "a condition" if design.within else "a usable recording"
        yield about(
            "study.incomplete",
            "Left out for want of {lacking}, {people:#participant}",
            list(names),
            lacking=why,
            people=len(lacking),
        )
    if len(fewer := tests[(tests["side"] == BOTH) & (tests["n_missing"] > len(lacking))]["measure"].unique()):
        labels = {measure.key: measure.label.lower() for each in used.values() for measure in each.measures}
        yield about(
            "study.fewer", "Not everyone has {labels}, so n is lower there", labels=[labels[key] for key in fewer]
        )


def methods_text(used: Sequence[Measured], failed: int, design: Design, fields: Sequence[Field], repeats: bool) -> str:
    by_gait = defaultdict(list)
    for each in used:
        by_gait[each.gait].append(each.methods)
    said = [
        statement(
            "Each measure was averaged over the steps of each leg, then over the two legs, and then over a "
            "participant's recordings of a condition. Forces were divided by body weight, from the given mass "
            f"or else from the force. Asymmetry is 200 (R − L)/(R + L) ({INDICES['robinson'].source}). "
            "Variability is the coefficient of variation from step to step within a leg and a steady pace, as "
            "the root mean square of the two legs.",
            "robinson",
        ),
        *(statement(each) for each in _tests_text(design)),
        *[_HOLM] * (design.within or design.between),
    ]
    if fields:
        error = "5 %" if len(fields) == 1 else "5 %, shared equally by the three effects"
        said.append(
            statement(
                "Stance curves were compared from 1 to 99 % of stance by a permutation test of the greatest "
                f"{'absolute t' if design.is_pair else 'F'} along the curve (Nichols and Holmes 2002), with up "
                f"to {{labellings}} labellings and an error over the whole curve of {error}.",
                "nichols",
                labellings=max(len(field.greatest) for field in fields),
            )
        )
    if repeats:
        said.append(
            statement(
                "Test-retest reliability is the intraclass correlation for absolute agreement of single "
                "recordings (McGraw and Wong 1996), with its standard error of measurement (SEM) and the "
                "smallest detectable change, 1.96 √2 SEM.",
                "mcgraw",
            )
        )
    return methods_section(by_gait, failed, said)


def _tests_text(design: Design) -> Iterator[str]:
    if design.within:
        yield "Participants who lacked a condition were left out of that measure."
    sphericity = "with the Greenhouse-Geisser correction"
    if design.within and design.between:
        yield (
            f"Conditions and groups were compared by mixed ANOVA (type III, {sphericity}) and by rank-based tests, "
            "with partial eta squared as the effect size. Cells were compared by paired and Welch's t-tests."
        )
    elif design.is_pair:
        yield (
            "The conditions were compared by paired t-tests and Wilcoxon signed-rank tests, with Cohen's dz"
            if design.within
            else "The groups were compared by Welch's t-tests and Mann-Whitney tests, with Hedges' g"
        ) + " as the effect size."
    elif design.within or design.between:
        yield (
            f"The conditions were compared by repeated-measures ANOVA {sphericity}, Friedman tests and paired t-tests"
            if design.within
            else "The groups were compared by Welch's ANOVA, Kruskal-Wallis tests and Welch's t-tests"
        ) + " of each pair, with partial eta squared as the effect size."
