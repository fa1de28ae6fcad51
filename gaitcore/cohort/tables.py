"""Write a cohort's table, and the files that a publication needs beside it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from gaitcore.cohort.batch import Finished
from gaitcore.cohort.methods import methods_section
from gaitcore.errors import StorageError
from gaitcore.report.tidy import csv_chunks
from gaitcore.version import __version__

_DETAILS = ("steps", "strides", "bouts", "curves", "exclusions")


def beside(table: Path, name: str) -> Path:
    return table.with_name(f"{table.stem}.{name}")


def outputs(table: Path) -> set[Path]:
    names = [*(f"{name}.csv" for name in _DETAILS), "methods.txt", "settings.json"]
    return {table, *(beside(table, name) for name in names)}


def write(finished: Sequence[Finished], table: Path) -> int:
    """Returns how many files failed."""
    rows, methods, failures = [], defaultdict(list), []
    columns: dict[str, dict[str, None]] = defaultdict(dict)
    for each in finished:
        outcome, entry = each.outcome(), each.task.entry
        first = {"file": entry.file, **entry.columns, "error": ""}
        found = {name: value for name, value in outcome.row.items() if first.get(name, "") == ""}
        rows.append(first | found | {"sha256": each.sha256, "gaitcore_version": __version__})
        if "error" in outcome.row:
            failures.append(_labelled(each, pd.DataFrame({"reason": [outcome.row["error"]]})))
        else:
            methods[outcome.row["analysis"], outcome.row.get("gait")].append(outcome.methods_text)
        for name, detail in outcome.tables.items():
            columns[name] |= dict.fromkeys(_labelled(each, detail.head(0)))
    _save(table, csv_chunks(pd.DataFrame(rows, dtype=object)))

    for stale in outputs(table) - {table}:
        stale.unlink(missing_ok=True)
    if finished[0].task.details:
        columns["exclusions"] |= dict.fromkeys([*(failures[0] if failures else ["file"]), "reason"])
        for name, headings in columns.items():
            parts = _detail(finished, name, failures if name == "exclusions" else [])
            _save(beside(table, f"{name}.csv"), _stacked(parts, list(headings)))
        _save(beside(table, "methods.txt"), [methods_section(list(methods.values()), len(failures))])
        if finished[0].task.plan.analysis:
            _save(beside(table, "settings.json"), [finished[0].task.plan.to_json()])
    return len(failures)


def _labelled(each: Finished, detail: pd.DataFrame) -> pd.DataFrame:
    entry = each.task.entry
    labels = {"file": entry.file} | {
        name: entry.columns[name] for name in ("participant", "condition") if name in entry.columns
    }
    return pd.concat([pd.DataFrame(labels, detail.index), detail], axis="columns")


def _detail(finished: Sequence[Finished], name: str, more: list[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    for each in finished:
        if (detail := each.outcome().tables.get(name)) is not None and len(detail):
            yield _labelled(each, detail)
    yield from more


def _stacked(parts: Iterable[pd.DataFrame], headings: list[str]) -> Iterator[str]:
    yield from csv_chunks(pd.DataFrame(columns=headings))
    for part in parts:
        yield from csv_chunks(part.reindex(columns=headings), header=False)


def _save(path: Path, chunks: Iterable[str]) -> None:
    draft = path.with_name(f".{path.name}.tmp")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.writelines(chunks)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise StorageError(
            f"{path} cannot be written ({error.strerror}). Run again; finished files are kept."
        ) from error
