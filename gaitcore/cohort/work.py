"""The work on one file of a cohort. It runs in another process, perhaps on another computer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from gaitcore.analyses.plan import Plan
from gaitcore.analyses.saved import sources
from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.errors import GaitcoreError, InvalidValueError
from gaitcore.notices import Statement
from gaitcore.readers import ReadOptions
from gaitcore.readers.manifest import Entry
from gaitcore.recording import Conditions
from gaitcore.results import Result, plain
from gaitcore.settings import given
from gaitcore.studies.measures import Measured, measured, wide_columns
from gaitcore.symmetry import StepEdits
from gaitcore.symmetry.custom import Measure
from gaitcore.symmetry.result import GaitResult

_NOT_IN_A_ROW = ("settings", "indices", "version")


@dataclass(frozen=True)
class Task:
    """`conditions` holds for every file, unless its entry says otherwise."""

    folder: Path
    entry: Entry
    plan: Plan
    options: ReadOptions
    conditions: Conditions
    details: bool
    measures: Sequence[Measure] = ()

    @property
    def path(self) -> Path:
        return self.folder / self.entry.file


@dataclass(frozen=True, eq=False)
class Outcome:
    """A file's row of the table and, when details are wanted, its tables by name. Gait is `measured` too."""

    row: Mapping[str, Any]
    methods: tuple[Statement, ...] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    measured: Measured | None = None


def failure(message: str) -> Outcome:
    return Outcome({"error": message})


def analyse(task: Task) -> Outcome:
    """Never raises, since one file must not stop the rest."""
    try:
        return _analyse(task)
    except GaitcoreError as error:
        return failure(str(error))
    except Exception as error:
        return failure(f"Something went wrong in Gaitcore itself ({type(error).__name__}: {error}).")


def _analyse(task: Task) -> Outcome:
    source, *others = sources([task.path], task.options, task.plan.recordings)
    if others:
        raise InvalidValueError("The settings hold several recordings of this file. Run the download's repeat.py.")
    recording, plan = (
        source.read(task.options, given(task.conditions) | task.entry.conditions),
        task.plan.of(source.saved),
    )
    analysis, result = plan.run(recording, measures=task.measures)
    steps = result.step_curves.steps if result.step_curves else None
    if (side := task.entry.columns.get("side")) and STEP_EDITS in analysis.edits and steps is not None and len(steps):
        first = steps.iloc[0]
        if first["side"] != side:
            named = StepEdits.parse(plan.edits.get(STEP_EDITS)).naming(first[["contact_s", "toe_off_s"]].mean(), side)  # type: ignore[arg-type]
            analysis, result = plan.run(recording, {STEP_EDITS: plain(named)}, measures=task.measures)
    row = {"analysis": analysis.name, **_flat(result.to_json()), "warnings": " ".join(result.warnings)}
    found = None
    if isinstance(result, GaitResult):
        row |= wide_columns(result, found := measured(result))
    return Outcome(row, result.methods, _details(result) if task.details else {}, found)


def _flat(fields: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """The single values of a result's JSON: `metrics.peak_force.index_pct` becomes `peak_force_index_pct`."""
    flat: dict[str, Any] = {}
    for name, value in fields.items():
        if name in _NOT_IN_A_ROW or name == "column":
            continue
        if isinstance(value, Mapping):
            flat |= _flat(value, prefix if name == "metrics" else f"{prefix}{name}_")
        elif not isinstance(value, list):
            flat[prefix + name] = value
    return flat


def _details(result: Result) -> dict[str, pd.DataFrame]:
    if (found := result.step_curves) is None:
        return result.event_tables()
    steps, which = found.steps, found.steps[["contact_s", "side"]]
    points = pd.DataFrame(found.force_n.round(2), steps.index).rename(columns="force_{}_pct_n".format)
    return result.event_tables() | {
        "exclusions": which.assign(reason=steps["excluded"])[~steps["included"]],
        "curves": pd.concat([which.assign(included=steps["included"]), points], axis="columns"),
    }
