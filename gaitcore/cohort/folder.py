"""A batch of a folder, into one table."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from gaitcore.analyses.plan import Plan
from gaitcore.cohort import batch, tables
from gaitcore.cohort.work import Task
from gaitcore.errors import InvalidValueError
from gaitcore.readers import ReadOptions
from gaitcore.readers.manifest import Entry, entries_in, folder_entries, manifest_entries
from gaitcore.recording import Conditions
from gaitcore.symmetry.custom import Measure
from gaitcore.writing import write_file


def run_batch(
    folder: str | Path,
    out: str | Path,
    manifest: str | Path | pd.DataFrame | None = None,
    *,
    measures: Sequence[Measure] = (),
    analysis: str | None = None,
    settings_file: str | Path | None = None,
    loading_rule: str | None = None,
    conditions: Conditions = Conditions(),
    options: ReadOptions = ReadOptions(),
    details: bool = False,
    pattern: str = "*",
    jobs: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Analyse every file in and below a folder into one table, as `gaitcore batch` does.

    Parameters
    ----------
    folder : str or Path
        The recordings.
    out : str or Path
        The CSV table to write. A second run resumes, unless there are `measures`.
    manifest : str, Path or DataFrame, optional
        A row for each file to take, with `file` and any labels and conditions.
    measures : sequence of Measure
        Your own, for running and walking.
    analysis : str, optional
        One for every file, in place of the one that fits each.
    settings_file : str or Path, optional
        As a page saves it.
    loading_rule : str, optional
        "rise" unless the settings choose another. With "auto", each runner gets the rule that suits them.
    conditions : Conditions
        Of every file, unless its row says otherwise.
    options : ReadOptions
        How every file is read.
    details : bool
        Also write the steps, curves and methods beside the table. A manifest or settings do so too.
    pattern : str
        Take only files whose names match.
    jobs : int, optional
        Processes; by default one a core.
    scheduler : str, optional
        The address of a Dask scheduler to run on.

    Returns
    -------
    pandas.DataFrame
        A row a file. Its `attrs` count the files that were `resumed`, and those `unlisted` in the manifest.

    Examples
    --------
    >>> import tempfile
    >>> import gaitcore
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     gaitcore.sample_recording().to_dataframe().to_csv(f"{folder}/run.csv", index=False)
    ...     table = gaitcore.run_batch(folder, f"{folder}/table.csv", jobs=1)
    >>> table.loc[0, ["file", "gait"]].tolist()
    ['run.csv', 'running']
    """
    folder, out = Path(folder), Path(out).resolve()
    plan = Plan.load(Path(settings_file) if settings_file else None, analysis).with_one_loading_rule(loading_rule)
    plan, options, conditions = plan.for_every_file(options, conditions)
    inputs = {Path(each).resolve() for each in (manifest, settings_file) if isinstance(each, str | Path)}
    if options.join:
        raise InvalidValueError("--join does not apply to a batch, in which each file is one recording.")
    if out.is_dir() or (out.is_file() and not _is_table(out)) or out in inputs:
        raise InvalidValueError(f"{out} exists, and is not a table from an earlier run. Choose another name.")
    found = folder_entries(folder, pattern, tables.outputs(out) | inputs)
    entries = found if manifest is None else entries_of(manifest, options)
    if not entries:
        raise InvalidValueError(f"{folder if manifest is None else 'The manifest'} has no files to analyse.")
    details = details or manifest is not None or bool(settings_file)
    tasks = [Task(folder.resolve(), entry, plan, options, conditions, details, measures) for entry in entries]

    finished = batch.run(tasks, out.with_name(f".{out.name}.progress"), jobs, scheduler)
    table, _ = tables.write(finished, out, partial(tables.beside, out))
    if details:
        write_file(tables.beside(out, "methods.txt"), tables.methods_text(finished))
    unlisted = {entry.file for entry in found} - {entry.file for entry in entries}
    table.attrs = {"resumed": sum(each.resumed for each in finished), "unlisted": len(unlisted)}
    return table


def entries_of(manifest: str | Path | pd.DataFrame, options: ReadOptions, stage: str | None = None) -> list[Entry]:
    if isinstance(manifest, pd.DataFrame):
        return entries_in(manifest.to_csv(index=False).encode(), "The manifest", "utf-8", stage)
    return manifest_entries(Path(manifest), options.encoding, stage)


def _is_table(path: Path) -> bool:
    with path.open("rb") as file:
        heading = file.readline(1 << 16)
    return not heading or (heading.startswith(b"file,") and b"error" in heading)
