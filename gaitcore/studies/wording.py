"""What a study warns of, and its methods section."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from gaitcore.notices import Notice, Statement, statement
from gaitcore.studies.curves import Field
from gaitcore.studies.design import Design
from gaitcore.studies.measures import BOTH, Measured
from gaitcore.studies.methods import methods_section
from gaitcore.studies.result import about
from gaitcore.studies.statistics import MIXED_MODEL
from gaitcore.symmetry.indices import INDICES
from gaitcore.words import listed

_SHARED = {
    "sides.unknown": "Left and right are not known in {}, so only both legs and absolute asymmetry are compared there",
    "mass.unknown": "No mass is known for {}, so there are no forces or curves there",
    "mass.mismatch": "The given mass is over 5 % from what the force shows, which scales body weights, in {}",
    "speed.stages": "The pace changes, and all of it is averaged, in {}",
    "gain.unknown": "Each foot has its own sensor in {}, so a difference in gain looks like asymmetry",
    "gain.own_plates": "Each foot has its own plate in {}, so a difference in gain looks like asymmetry",
}
"""By code, what a study says of the recordings that share it."""
_HOLM = statement(
    "Tests were two-sided at 5 %, and p was corrected across the measures of each side and effect (Holm 1979); "
    "the 95 % confidence intervals were not. They were computed with SciPy and statsmodels.",
    "holm",
)


def study_notices(
    rows: pd.DataFrame,
    used: Mapping[int, Measured],
    design: Design,
    tests: pd.DataFrame,
    fields: Sequence[Field],
    measurements: Sequence[str],
) -> Iterator[Notice]:
    for name in measurements:
        said = "The column “{column}” holds measurements and not levels, so it is a covariate and has a slope"
        yield about("study.covariate_assumed", said, column=name)
    yield from _left_out(rows, used, design, tests)
    for code, said in _SHARED.items():
        if files := [rows["file"][at] for at, each in used.items() if code in each.codes]:
            everyone = len(files) == len(used)
            how_many = "every recording" if everyone else "{recordings:#recording}"
            yield about(code, said.format(how_many), () if everyone else files, recordings=len(files))
    if files := list(dict.fromkeys(rows["file"][at] for at in used if rows["estimated_speed"][at])):
        said = "No speed is given for {recordings:#recording}, so the belt's was estimated from the centre of pressure"
        yield about("study.speed_estimated", said, files * (len(files) < len(used)), recordings=len(files))
    if warned := list(filter(None, ([x for x in each.notices if x.code not in _SHARED] for each in used.values()))):
        ((code, _),) = Counter(each.code for own in warned for each in own).most_common(1)
        commonest = next(each.finding for own in warned for each in own if each.code == code)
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
    if absent := [name for name, own in lacking.items() if len(own) == len(design.conditions)]:
        said = "Left out for want of a usable recording, {people:#participant}"
        yield about("study.incomplete", said, absent, people=len(absent))
    if partly := [f"{name} (lacks {listed(own)})" for name, own in lacking.items() if own and name not in absent]:
        said = "Counted by the mixed-effects model, but not in the curves or by ranks, {people:#participant}"
        yield about("study.partly_counted", said, partly, people=len(partly))
    if len(fewer := tests[(tests["side"] == BOTH) & (tests["n_missing"] > len(absent))]["measure"].unique()):
        labels = {measure.key: measure.label.lower() for each in used.values() for measure in each.measures}
        yield about(
            "study.fewer", "Not everyone has {labels}, so n is lower there", labels=[labels[key] for key in fewer]
        )


def methods_text(
    used: Sequence[Measured], failed: int, design: Design, tests: pd.DataFrame, fields: Sequence[Field], repeats: bool
) -> str:
    by_gait = defaultdict(list)
    for each in used:
        by_gait[each.gait].append(each.methods)
    said = [
        statement(
            "Each measure was averaged over the steps of each leg, then over the two legs, and then over a "
            f"participant's recordings of a condition{' with the same covariates' * bool(design.covariates)}. "
            "Forces were divided by body weight, from the given mass "
            f"or else from the force. Asymmetry is 200 (R − L)/(R + L) ({INDICES['robinson'].source}). "
            "Variability is the coefficient of variation from step to step within a leg and a steady pace, as "
            "the root mean square of the two legs.",
            "robinson",
        ),
        *_tests_text(design, set(tests["test"])),
        *[_HOLM] * (len(tests) > 0),
    ]
    if fields:
        error = "5 %" if len(fields) == 1 else "5 %, shared equally by the three effects"
        within, between = ("paired t", "Welch's t") if design.is_pair else ("repeated-measures F", "Welch's F")
        greatest = " or ".join([within] * design.within + [between] * design.between)
        said.append(
            statement(
                f"Stance curves{', not adjusted,' * bool(design.covariates)} were compared from 1 to 99 % of stance by "
                f"a permutation test of the greatest {greatest} along the curve (Nichols and Holmes 2002), with up "
                f"to {{labellings}} labellings and an error over the whole curve of {error}.",
                "nichols",
                labellings=max(len(field.greatest) for field in fields),
            )
        )
    if any(field.bootstrapped for field in fields):
        said.append(
            statement(
                "As the groups differed in size, the threshold was at least that of a parametric bootstrap in which "
                "each kept its own covariance, the smallest's raised by the ratio of their sizes, "
                "up to its upper 95 % limit."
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


def _tests_text(design: Design, tests: set[str]) -> Iterator[Statement]:
    sphericity = "with the Greenhouse-Geisser correction"
    if design.covariates:
        yield statement(
            "Each measure was fitted with a mean for each cell and a common slope on {covariates}.",
            covariates=design.adjusted_for,
        )
    elif design.within and design.between:
        yield statement(
            f"Conditions and groups were compared by mixed ANOVA (type III, {sphericity}), in which each group kept "
            "its own covariance, with Satterthwaite's degrees of freedom. Cells were compared by paired and Welch's t."
        )
    elif design.within:
        more = f"repeated-measures ANOVA {sphericity}, and each pair by " * (not design.is_pair)
        yield statement(f"The conditions were compared by {more}paired t-tests.")
    elif design.between:
        more = "Welch's ANOVA, and each pair by " * (not design.is_pair)
        yield statement(f"The groups were compared by {more}Welch's t-tests.")
    if MIXED_MODEL in tests:
        yield statement(
            "Where a participant lacked a condition or their covariates changed, the estimates are instead those of a "
            "linear mixed-effects model with a random intercept a participant (statsmodels' MixedLM, by REML), which "
            "assumes that what is missing is so at random."
        )
    if MIXED_MODEL in tests or design.covariates:
        yield statement(
            "The model's standard errors were clustered by participant and bias-reduced (Bell and McCaffrey 2002), "
            "with Satterthwaite's degrees of freedom, so they do not assume equal variances.",
            "bell",
        )
    if design.effects:
        size = "partial eta squared, from F" if not design.is_pair else "Cohen's dz" if design.within else "Hedges' g"
        yield statement(f"The effect size is {size}.")
    if design.within and not design.covariates:
        name = "Wilcoxon's signed-rank" if len(design.conditions) == 2 else "Friedman's"
        yield statement(f"By ranks, conditions were compared by {name} test.")
    if design.between and not design.covariates:
        two = len(design.groups) == 2
        names = "Mann-Whitney and Brunner-Munzel tests" if two else "Kruskal-Wallis test and Welch's ANOVA on ranks"
        yield statement(f"By ranks, groups were given the larger p of the {names}.")
