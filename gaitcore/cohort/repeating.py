"""Give a page's numbers again, from its download and the original files."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from gaitcore.analyses.plan import Plan
from gaitcore.analyses.saved import SavedRecording
from gaitcore.errors import GaitcoreError, InvalidValueError, NotFoundError
from gaitcore.hashing import hash_if_there
from gaitcore.readers.manifest import folder_entries
from gaitcore.recording import Recording
from gaitcore.report.study import study_files
from gaitcore.report.tidy import csv_chunks
from gaitcore.studies import Study, StudySettings
from gaitcore.studies.analysis import compare
from gaitcore.studies.design import roles
from gaitcore.studies.measures import Measured, measured
from gaitcore.words import first_few, listed
from gaitcore.workspace.storage.readings import open_reading
from gaitcore.writing import write_files


def repeat(download: str | Path, originals: str | Path | None = None, out: str | Path | None = None) -> Any:
    """Run an analysis or a study again as a page ran it, with its settings, corrections and edits.

    Parameters
    ----------
    download : str or Path
        The folder that "Repeat by script" was unpacked into.
    originals : str or Path, optional
        A folder that holds the original files, if the download does not. They are found by their hashes.
    out : str or Path, optional
        A folder to write the tables to, and a study's figures.

    Returns
    -------
    Result
        The one that the page showed.

    Examples
    --------
    >>> import gaitcore
    >>> gaitcore.repeat("nowhere")
    Traceback (most recent call last):
    gaitcore.errors.InvalidValueError: settings.json: the settings file cannot be opened (No such file or directory).
    """
    download = Path(download)
    plan = Plan.load(download / "settings.json")
    if not plan.recordings:
        raise InvalidValueError("settings.json names no recording. Give it to a command as --settings, with the files.")
    paths = _found(plan.recordings, [download, *([Path(originals)] if originals else [])])

    def opened(saved: SavedRecording) -> Recording:
        if saved.samples:
            return saved.described(open_reading(download / saved.samples))
        return saved.read([paths[file["sha256"]] for file in saved.files])

    def measures(saved: SavedRecording) -> Measured | str:
        recording = opened(saved)
        try:
            return measured(plan.of(saved).run(recording)[1])
        except GaitcoreError as error:
            return str(error)

    if plan.study is None:
        each = [plan.of(saved).edits for saved in plan.recordings]
        result = plan.run(list(map(opened, plan.recordings)), each[0], each)[1]
    else:
        manifest, settings = _manifest(download / "manifest.csv", len(plan.recordings)), StudySettings.parse(plan.study)
        found = {at: measures(plan.recordings[at - 1]) for at in manifest["recording"].unique()}
        result = compare(roles(manifest, settings), [found[at] for at in manifest["recording"]], settings)
    if out is not None:
        tables = {f"{name}.csv": csv_chunks(table) for name, table in result.tables().items()}
        files = study_files(result) if isinstance(result, Study) else tables
        write_files({Path(out) / name: content for name, content in files.items()})
    return result


def _found(recordings: Sequence[SavedRecording], folders: Iterable[Path]) -> dict[str, Path]:
    """Each file by its hash. Those with a saved name are tried first, so that a large folder is seldom read whole."""
    wanted = {file["sha256"]: file["name"] for saved in recordings if not saved.samples for file in saved.files}
    names, found = set(wanted.values()), dict[str, Path]()
    present = [folder / entry.file for folder in folders for entry in folder_entries(folder, "*", ())]
    for path in sorted(present, key=lambda path: path.name not in names):
        if len(found) < len(wanted) and (sha256 := hash_if_there(path)) in wanted:
            found[sha256] = path
    if lacking := [name for sha256, name in wanted.items() if sha256 not in found]:
        raise NotFoundError(
            f"No file has the hash that was saved for {listed(first_few(lacking, 3))}. Name the folder that holds the "
            "original files, unchanged, as in: python repeat.py FOLDER"
        )
    return found


def _manifest(path: Path, recordings: int) -> pd.DataFrame:
    try:
        manifest = pd.read_csv(path, dtype=str, keep_default_na=False)
        numbers = manifest["recording"].map({str(at): at for at in range(1, recordings + 1)}).astype(int)
        return manifest.assign(file=manifest["label"], recording=numbers)
    except (OSError, ValueError, KeyError) as error:
        raise InvalidValueError(
            f"{path} must be the download's manifest, with a label and a recording from 1 to {recordings} in each row."
        ) from error
