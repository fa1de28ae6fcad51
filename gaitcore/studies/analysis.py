"""From each recording's measures to a study's tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.notices import Notice
from gaitcore.recording import Floats
from gaitcore.results import Result
from gaitcore.studies import curves, statistics
from gaitcore.studies.design import Design, StudySettings, design_of, roles
from gaitcore.studies.measures import LOADING_RATES, SIDES, VALUE_COLUMNS, Measured, measured
from gaitcore.studies.result import Study
from gaitcore.studies.statistics import RELIABILITY_COLUMNS, reliability
from gaitcore.studies.wording import methods_text, study_notices
from gaitcore.symmetry.metrics import Metric
from gaitcore.symmetry.result import GaitResult
from gaitcore.words import listed

NO_LEGS = "Its analysis gives no steps of two legs. A study takes running or walking force."
_WHAT = ["measure", "side", "unit"]
_WHO = ["participant", "group", "condition"]


def compare_results(
    results: Sequence[Result], manifest: pd.DataFrame, settings: StudySettings = StudySettings()
) -> Study:
    """Compare running or walking `results` that you have made yourself.

    `manifest` has a row for each, in the same order, with `participant` and `condition`, `group` or both. `settings`
    chooses the measures. Loading rates are compared only if every result took them by the same rule.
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
    rows = rows.assign(error=[_fault(each, placed) for each, placed in zip(found, rows["placed"], strict=True)])
    used = {at: each for at, each in enumerate(found) if isinstance(each, Measured) and not rows["error"][at]}
    if not used:
        raise UnsuitableRecordingError(f"No recording could be used. {rows['file'][0]}: {rows['error'][0]}")
    design, measures = design_of(rows.loc[list(used)]), _measures(list(used.values()), settings)
    values = pd.DataFrame([(at, *x) for at, each in used.items() for x in each.values], columns=["row", *VALUE_COLUMNS])
    values = values[values["measure"].isin(measures) & values["side"].isin(SIDES)]
    values = values.join(rows[_WHO], on="row").reset_index(drop=True)
    people = values.groupby([*_WHAT, *_WHO], sort=False)["value"].agg(value="mean", recordings="size").reset_index()
    tables = _tested(people, measures, design, rows[rows["placed"]]["participant"].unique())
    mean_curves, fields, clusters = _curves(rows, used, design, settings)
    agreement = pd.DataFrame(_reliabilities(values), columns=[*_WHAT, "group", "condition", *RELIABILITY_COLUMNS])
    return Study(
        design=design,
        measures=measures,
        long=values.assign(file=rows["file"][values["row"]].to_numpy())[["file", *_WHO, *VALUE_COLUMNS]],
        participants=people[[*_WHO, *_WHAT, "value", "recordings"]],
        **tables,
        curves=mean_curves,
        clusters=clusters,
        curves_tested=any(field.can_differ for field in fields),
        reliability=agreement,
        recordings=len(used),
        notices=(*study_notices(rows, used, design, tables["tests"], fields), *also),
        methods_section=methods_text(list(used.values()), len(rows) - len(used), design, fields, len(agreement) > 0),
        settings=settings,
    )


def _fault(found: Measured | str, placed: bool) -> str:
    if not placed:
        return "Its participant, condition or group is blank."
    return found if isinstance(found, str) else "" if found.values else "None of its steps count."


def _measures(found: Sequence[Measured], settings: StudySettings) -> dict[str, Metric]:
    measures = {measure.key: measure for each in found for measure in each.measures}
    if len({each.loading_rule for each in found}) > 1:
        measures = {key: measure for key, measure in measures.items() if key not in LOADING_RATES}
    wanted = [key.strip() for key in (settings.measures or "").split(",") if key.strip()]
    if unknown := [key for key in wanted if key not in measures]:
        raise InvalidValueError(f'These recordings have no measure "{unknown[0]}". They have {listed(measures)}.')
    return {key: measures[key] for key in wanted or sorted(measures, key=lambda key: key.endswith("_cv"))}


def _tested(
    people: pd.DataFrame, measures: dict[str, Metric], design: Design, everyone: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """Each measure and side is tested on those who have it in every condition."""
    cells, tests, pairs = [], [], []
    order = {name: at for at, name in enumerate([*SIDES, *measures])}
    wide = people.pivot(index=[*_WHAT, "group", "participant"], columns="condition", values="value")
    wide = wide.reindex(columns=design.conditions)
    values, complete = wide.to_numpy(), wide.notna().all(axis="columns").to_numpy()
    group_of, name_of = (wide.index.get_level_values(each).to_numpy() for each in ("group", "participant"))
    places = wide.groupby(level=_WHAT).indices
    for what in sorted(places, key=lambda each: (order[each[1]], order[each[0]])):
        own, named = places[what][complete[places[what]]], dict(zip(_WHAT, what, strict=True))
        groups = [values[own[group_of[own] == group]] for group in design.groups]
        missing = sorted(set(everyone) - set(name_of[own]))
        absent = {"n_missing": len(missing), "missing": "; ".join(missing)}
        tests += [named | row | absent for row in statistics.tests(groups, design)]
        pairs += [named | row for row in statistics.pairs(groups, design)] if not design.is_pair else []
        for (group, condition), column in zip(design.cells, (x for each in groups for x in each.T), strict=True):
            sample = pd.Series(column)
            described = {"n": len(sample), "mean": sample.mean(), "sd": sample.std()}
            cells.append(named | {"group": group, "condition": condition} | described)
    columns = [*_WHAT, *statistics.TEST_COLUMNS]
    return {
        "cells": pd.DataFrame(cells),
        "tests": statistics.with_holm(pd.DataFrame(tests, columns=[*columns, "n_missing", "missing"])),
        "pairs": statistics.with_holm(pd.DataFrame(pairs, columns=columns)).drop(columns="df_error"),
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
