"""From each recording's measures to a study's tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.notices import Notice, notice
from gaitcore.recording import Floats
from gaitcore.results import Result
from gaitcore.speeds import speed_text
from gaitcore.studies import curves, statistics
from gaitcore.studies.design import COVARIATE, STAGE, Design, StudySettings, design_of, roles
from gaitcore.studies.measures import LOADING_RATES, SIDES, VALUE_COLUMNS, Measured, measured
from gaitcore.studies.model import Sample
from gaitcore.studies.result import Study
from gaitcore.studies.statistics import RELIABILITY_COLUMNS, reliability
from gaitcore.studies.wording import methods_text, study_notices
from gaitcore.symmetry.metrics import Metric
from gaitcore.symmetry.result import GaitResult
from gaitcore.words import listed

NO_LEGS = "Its analysis gives no steps of two legs. A study takes running or walking force."
_SAME_SPEED = 0.05
_WHAT = ["measure", "side", "unit"]
_WHO = ["participant", "group", "condition"]


def compare_results(
    results: Sequence[Result], manifest: pd.DataFrame, settings: StudySettings = StudySettings()
) -> Study:
    """Compare running or walking results that you have made yourself.

    Loading rates are compared only if every result took them by the same rule.

    Parameters
    ----------
    results : sequence of GaitResult
        One for each recording.
    manifest : DataFrame
        A row for each result, in the same order, with `participant` and `condition`, `group` or both.
    settings : StudySettings, optional
        Chooses the measures and the covariates.

    Returns
    -------
    Study

    Examples
    --------
    >>> import gaitcore, pandas as pd
    >>> results = [gaitcore.analyse(gaitcore.sample_recording(seed=seed).crop(0, 10)) for seed in range(6)]
    >>> manifest = pd.DataFrame({"participant": list("112233"), "condition": ["shod", "bare"] * 3})
    >>> set(compare_results(results, manifest, StudySettings(measures="peak_force")).tests["measure"])
    {'peak_force'}
    """
    if len(results) != len(manifest):
        raise InvalidValueError(f"There are {len(results)} results, but the manifest has {len(manifest)} rows.")
    manifest = manifest.reset_index(drop=True)
    if "file" not in manifest:
        manifest = manifest.assign(file=[f"row {at + 1}" for at in manifest.index])
    found = [measured(result) if isinstance(result, GaitResult) else NO_LEGS for result in results]
    return compare(roles(manifest, settings), found, settings)


def compare(
    rows: pd.DataFrame, found: Sequence[Measured | str], settings: StudySettings, also: Sequence[Notice] = ()
) -> Study:
    """`rows` come from `roles`. Each has its measures in `found`, or the reason that it has none."""
    measurements = rows.attrs.get("measurements", ())
    taken = [each for row, own in zip(rows.to_dict("records"), found, strict=True) for each in _by_stage(row, own)]
    rows = pd.DataFrame(row | {"error": _fault(row, own)} for row, own in taken)
    used = {at: each for at, (_, each) in enumerate(taken) if isinstance(each, Measured) and not rows["error"][at]}
    if not used:
        raise UnsuitableRecordingError(f"No recording could be used. {rows['file'][0]}: {rows['error'][0]}")
    (design, coded), measures = design_of(rows.loc[list(used)]), _measures(list(used.values()), settings)
    values = pd.DataFrame([(at, *x) for at, each in used.items() for x in each.values], columns=["row", *VALUE_COLUMNS])
    values = values[values["measure"].isin(measures) & values["side"].isin(SIDES)]
    values = values.join(rows[["file", *_WHO]].join(coded), on="row").reset_index(drop=True)
    people = values.groupby([*_WHAT, *_WHO], sort=False)["value"].agg(value="mean", recordings="size").reset_index()
    tables = _tested(values, measures, design, rows[rows["placed"]]["participant"].unique())
    mean_curves, fields, clusters = _curves(rows, used, design, settings)
    # Two stages of one recording, or runs at two speeds, are no test and retest.
    repeats = values.drop_duplicates([*_WHAT, *_WHO, "file"])
    if (speed := f"{COVARIATE}speed") in repeats:
        first = repeats.groupby([*_WHAT, *_WHO])[speed].transform("first")
        repeats = repeats[(repeats[speed] / first - 1).abs() < _SAME_SPEED]
    agreement = pd.DataFrame(_reliabilities(repeats), columns=[*_WHAT, "group", "condition", *RELIABILITY_COLUMNS])
    recordings = list({rows["file"][at]: each for at, each in used.items()}.values())
    failed, tests = rows["file"].nunique() - len(recordings), pd.concat([tables["tests"], tables["slopes"]])
    if len(tests) and tests["p"].isna().all() and tables["cells"]["model_mean"].notna().any():
        said, advice = "The values do not vary as measured ones do.", "Check for copies of one recording."
        also = [notice("study.no_variation", said, advice=advice), *also]
    return Study(
        design=design,
        measures=measures,
        long=values[["file", *_WHO, *coded, *VALUE_COLUMNS]],
        participants=people[[*_WHO, *_WHAT, "value", "recordings"]],
        **tables,
        curves=mean_curves,
        clusters=clusters,
        curves_tested=any(field.can_differ for field in fields),
        reliability=agreement,
        recordings=len(recordings),
        notices=(*study_notices(rows, used, design, tables["tests"], fields, measurements), *also),
        methods_section=methods_text(recordings, failed, design, tests, fields, len(agreement) > 0),
        settings=settings,
    )


def _by_stage(row: dict[Any, Any], found: Measured | str) -> Iterator[tuple[dict[Any, Any], Measured | str]]:
    """A recording counts as each of its stages where speed matters. It may know its own speed and mass."""
    speed, mass, wanted = f"{COVARIATE}speed", f"{COVARIATE}mass", row[STAGE]
    if isinstance(found, str):
        yield row, found
        return
    parts = [found]
    if wanted == wanted:
        parts = [each for each in found.stages or parts if abs((each.speed_m_s or 0) - wanted) < 1e-6]
    elif speed in row:
        parts = list(found.stages) or parts
    for each in parts:
        own = {speed: each.speed_m_s, mass: each.mass_kg}
        known = {name: value for name, value in own.items() if name in row and pd.isna(row[name])}
        staged = {STAGE: each.speed_m_s} | ({speed: each.speed_m_s} if speed in row else {})
        estimated = "speed.from_belt" in each.codes and (speed in known or (speed in row and each is not found))
        yield row | known | (staged if each is not found else {}) | {"estimated_speed": estimated}, each
    if not parts:
        yield row, f"It has no stage at {speed_text(wanted)}."


def _fault(row: dict[Any, Any], found: Measured | str) -> str:
    if not row["placed"]:
        return "Its participant, condition or group is blank."
    if isinstance(found, str):
        return found
    if unknown := [name.removeprefix(COVARIATE) for name in row if name.startswith(COVARIATE) and pd.isna(row[name])]:
        return f"Its {unknown[0]} is not known."
    return "" if found.values else "None of its steps count."


def _measures(found: Sequence[Measured], settings: StudySettings) -> dict[str, Metric]:
    measures = {measure.key: measure for each in found for measure in each.measures}
    if len({each.loading_rule for each in found}) > 1:
        measures = {key: measure for key, measure in measures.items() if key not in LOADING_RATES}
    wanted = [key.strip() for key in (settings.measures or "").split(",") if key.strip()]
    if unknown := [key for key in wanted if key not in measures]:
        raise InvalidValueError(f'These recordings have no measure "{unknown[0]}". They have {listed(measures)}.')
    return {key: measures[key] for key in wanted or sorted(measures, key=lambda key: key.endswith("_cv"))}


def _tested(
    values: pd.DataFrame, measures: dict[str, Metric], design: Design, everyone: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """Each measure and side is tested on all who have it. Repeats with the same covariates are averaged."""
    covariates = [COVARIATE + name for name in design.covariates]
    means = values.groupby([*_WHAT, *_WHO, *covariates], sort=False)["value"].mean().reset_index()
    codes = [
        pd.Index(levels).get_indexer(means[role])
        for role, levels in zip(_WHO, (everyone, design.groups, design.conditions), strict=True)
    ]
    columns = [means["value"].to_numpy(), *codes, means[covariates].to_numpy(dtype=float)]
    order, places = {name: at for at, name in enumerate([*SIDES, *measures])}, means.groupby(_WHAT).indices
    tables: dict[str, list[dict[str, Any]]] = {name: [] for name in statistics.Tested._fields}
    for what in sorted(places, key=lambda each: (order[each[1]], order[each[0]])):
        sample, named = Sample(*(each[places[what]] for each in columns)), dict(zip(_WHAT, what, strict=True))
        missing = sorted(np.delete(everyone, sample.person))
        absent = {"n_missing": len(missing), "missing": "; ".join(missing)}
        for name, found in statistics.tested(sample, design)._asdict().items():
            tables[name] += [named | row | (absent if name == "tests" else {}) for row in found]
    headings = [*_WHAT, *statistics.TEST_COLUMNS]
    slopes = pd.DataFrame(tables["slopes"], columns=[*_WHAT, *statistics.SLOPE_COLUMNS])
    return {
        "cells": pd.DataFrame(tables["cells"]),
        "tests": statistics.with_holm(pd.DataFrame(tables["tests"], columns=[*headings, "n_missing", "missing"])),
        "pairs": statistics.with_holm(pd.DataFrame(tables["pairs"], columns=headings)).drop(columns="df_error"),
        "slopes": statistics.with_holm(slopes.astype({"slope": float}), "covariate"),
    }


def _curves(
    rows: pd.DataFrame, used: dict[int, Measured], design: Design, settings: StudySettings
) -> tuple[pd.DataFrame, list[curves.Field], pd.DataFrame]:
    own = pd.DataFrame.from_dict({at: each.curve_bw for at, each in used.items() if each.curve_bw}, orient="index")
    own = own.reindex(columns=range(101)).join(rows[_WHO]).groupby(["group", "participant", "condition"]).mean()
    order = pd.MultiIndex.from_product([design.conditions, range(101)])
    wide = own.unstack("condition").swaplevel(axis="columns").reindex(columns=order).dropna()
    stacked = wide.to_numpy(dtype=float).reshape(len(wide), len(design.conditions), 101)
    groups = [stacked[wide.index.get_level_values("group") == group] for group in design.groups]
    cells: list[Floats] = [each[:, at] for each in groups for at in range(len(design.conditions))]
    means = [
        pd.DataFrame({"group": group, "condition": condition, "n": len(cell), "stance_pct": range(101)}).assign(
            mean_bw=pd.DataFrame(cell).mean(), sd_bw=pd.DataFrame(cell).std()
        )
        for (group, condition), cell in zip(design.cells, cells, strict=True)
    ]
    fields = curves.fields(groups, design, settings)
    difference = cells[1].mean(axis=0) - cells[0].mean(axis=0) if fields and design.is_pair else None
    found = [row for field in fields for row in curves.clusters(field, difference)]
    return pd.concat(means, ignore_index=True), fields, pd.DataFrame(found, columns=curves.CLUSTER_COLUMNS)


def _reliabilities(values: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """In each cell, of those who repeated it, with as many repeats as all of them have, in the manifest's order."""
    each_person = values.groupby([*_WHAT, *_WHO], sort=False)["value"]
    repeated = values.assign(repeat=each_person.cumcount())[each_person.transform("size") > 1]
    keys = [*_WHAT, "group", "condition"]
    for what, own in repeated.groupby(keys, sort=False):
        wide = own.pivot(index="participant", columns="repeat", values="value").dropna(axis="columns")
        if found := reliability(np.asarray(wide)):
            yield dict(zip(keys, what, strict=True)) | found
