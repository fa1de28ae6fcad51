"""A study of a folder: a batch, and then its statistics and figures."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from gaitcore.analyses.plan import Plan
from gaitcore.cohort import batch, tables
from gaitcore.cohort.batch import Finished
from gaitcore.cohort.folder import entries_of
from gaitcore.cohort.work import Task
from gaitcore.errors import InvalidValueError
from gaitcore.notices import Notice
from gaitcore.readers import ReadOptions
from gaitcore.readers.manifest import Entry, folder_entries
from gaitcore.recording import Conditions
from gaitcore.report.study import FILES, study_files
from gaitcore.studies import Study, StudySettings
from gaitcore.studies.analysis import NO_LEGS, compare
from gaitcore.studies.design import STAGE, roles
from gaitcore.studies.measures import one_loading_rule
from gaitcore.studies.result import about
from gaitcore.symmetry.custom import Measure
from gaitcore.writing import write_files

_PROGRESS = ".progress"
_TABLE = "recordings.csv"


def run_study(
    folder: str | Path,
    manifest: str | Path | pd.DataFrame,
    out: str | Path | None = None,
    settings: StudySettings | None = None,
    *,
    measures: Sequence[Measure] = (),
    loading_rule: str | None = None,
    settings_file: str | Path | None = None,
    conditions: Conditions = Conditions(),
    options: ReadOptions = ReadOptions(),
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Study:
    """Analyse a folder's recordings and compare their conditions or groups, as `gaitcore study` does.

    Parameters
    ----------
    folder : str or Path
        Holds the recordings.
    manifest : str, Path or DataFrame
        A table with `file`, `participant`, and `condition`, `group` or both.
    out : str or Path, optional
        The folder for the tables and figures. A second run resumes from it.
    settings : StudySettings, optional
        What to test, unless the `settings_file` is a study's and says so.
    measures : sequence of Measure
        Your own, which are tested beside the others.
    loading_rule : {"rise", "impact", "stance"}, optional
        The one rule for every runner's loading rate. The default is "rise".
    settings_file : str or Path, optional
        Says how each recording is analysed.
    conditions : Conditions, optional
        Those of each recording, unless its row says otherwise.
    options : ReadOptions, optional
        How each file is read.
    jobs : int, optional
        The number of processes.
    scheduler : str, optional
        The address of a Dask cluster to use instead.

    Returns
    -------
    Study

    Examples
    --------
    >>> import gaitcore, pandas as pd
    >>> manifest = pd.DataFrame({"participant": list("112233"), "condition": ["shod", "bare"] * 3})
    >>> manifest["file"] = [f"run{at}.csv" for at in range(6)]
    >>> for seed, file in enumerate(manifest["file"]):
    ...     gaitcore.sample_recording(seed=seed).crop(0, 10).to_dataframe().to_csv(file, index=False)
    >>> gaitcore.run_study(".", manifest, settings=StudySettings(measures="peak_force"), jobs=1).recordings
    6
    """
    folder, plan = Path(folder).resolve(), _plan(settings_file, loading_rule)
    settings = settings or StudySettings.parse(plan.study or {})
    plan, options, conditions = replace(plan, study=settings.to_dict()).for_every_file(options, conditions)
    if options.join:
        raise InvalidValueError("--join does not apply to a study, in which each file is one recording.")
    inputs = {Path(each).resolve() for each in (manifest, settings_file) if isinstance(each, str | Path)}
    entries = entries_of(manifest, options, STAGE)
    if not entries:
        raise InvalidValueError("The manifest lists no files.")
    rows = roles(pd.DataFrame([{"file": entry.file, **entry.columns} for entry in entries]), settings)
    tasks = [Task(folder, entry, plan, options, conditions, out is not None, measures) for entry in _by_file(entries)]

    with tempfile.TemporaryDirectory() as scratch:
        target = Path(out or scratch).resolve()
        written = {target / name for name in (_TABLE, *tables.DETAILS, *FILES)}
        _require_ours(target, written, inputs)
        present = {entry.file for entry in folder_entries(folder, "*", written | inputs)}
        finished = batch.run(tasks, target / _PROGRESS, jobs, scheduler)
        _, found = tables.write(finished, target / _TABLE, target.joinpath, of_study=True)
    for stale in FILES if out is not None else ():
        (target / stale).unlink(missing_ok=True)
    by_file = {task.entry.file: each or NO_LEGS for task, each in zip(tasks, found, strict=True)}
    study = compare(rows, [by_file[entry.file] for entry in entries], settings, list(_notices(finished, present)))
    if out is not None:
        write_files({target / name: content for name, content in study_files(study).items()})
    return study


def _by_file(entries: Sequence[Entry]) -> list[Entry]:
    """A file with a row for each stage is analysed once, and keeps the cells in which its rows agree."""
    files: dict[str, Mapping[str, str]] = {}
    for entry in entries:
        earlier = files.get(entry.file, entry.columns)
        files[entry.file] = {name: cell * (cell == earlier[name]) for name, cell in entry.columns.items()}
    return [Entry(*each) for each in files.items()]


def _plan(settings_file: str | Path | None, loading_rule: str | None) -> Plan:
    plan = Plan.load(Path(settings_file)) if settings_file else Plan("symmetry")
    if plan.analysis not in ("symmetry", "walking", "trials"):
        raise InvalidValueError(f"The settings are for {plan.analysis}, but a study takes running or walking force.")
    return plan.with_one_loading_rule(
        loading_rule and one_loading_rule(loading_rule) if "loading_rule" in plan.settings else None
    )


def _require_ours(target: Path, written: set[Path], inputs: set[Path]) -> None:
    if target.exists() and not target.is_dir():
        raise InvalidValueError(f"{target} is a file, but a study writes a folder. Choose another name.")
    # The settings that an earlier run wrote may be given again, since they are written back.
    theirs = written & inputs - {target / "settings.json"} if (target / _PROGRESS).is_dir() else written
    if taken := sorted(path for path in theirs if path.exists()):
        raise InvalidValueError(f"{taken[0]} exists, and a study would replace it. Choose another folder.")


def _notices(finished: Sequence[Finished], present: set[str]) -> Iterator[Notice]:
    copies = defaultdict(list)
    for each in finished:
        copies[each.sha256].append(each.task.entry.file)
    if same := [" = ".join(files) for sha256, files in copies.items() if sha256 and len(files) > 1]:
        yield about("study.copies", "Some files are copies of each other, and each was counted", same)
    if unlisted := len(present - {each.task.entry.file for each in finished}):
        yield about(
            "study.unlisted", "Not in the manifest, and left out: {files} of the folder's files", files=unlisted
        )
