"""Write a cohort's table, and the files that a publication needs beside it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from gaitcore.cohort.batch import Finished
from gaitcore.cohort.work import Outcome
from gaitcore.report.tidy import csv_chunks
from gaitcore.studies.dictionary import dictionary
from gaitcore.studies.measures import Measured, value_table
from gaitcore.studies.methods import methods_section
from gaitcore.version import __version__
from gaitcore.writing import whole_file, write_file

_TABLES = ("steps", "strides", "bouts", "curves", "exclusions", "long", "dictionary")
DETAILS = (*(f"{name}.csv" for name in _TABLES), "methods.txt", "settings.json")


def beside(table: Path, name: str) -> Path:
    return table.with_name(f"{table.stem}.{name}")


def outputs(table: Path) -> set[Path]:
    return {table, *(beside(table, name) for name in DETAILS)}


def write(
    finished: Sequence[Finished], table: Path, path_of: Callable[[str], Path], of_study: bool = False
) -> tuple[pd.DataFrame, list[Measured | str | None]]:
    """`path_of` places each of `DETAILS`. Returns the table, and each file's measures if it has any, or else its
    error.
    """
    rows, found = [], list[Measured | str | None]()
    columns: dict[str, dict[str, None]] = defaultdict(dict, exclusions={"reason": None})
    for each in finished:
        outcome, entry = each.outcome(), each.task.entry
        first = {"file": entry.file, **entry.columns, "error": ""}
        own = {name: value for name, value in outcome.row.items() if first.get(name, "") == ""}
        rows.append(first | own | {"sha256": each.sha256, "gaitcore_version": __version__})
        found.append(outcome.row.get("error", outcome.measured))
        for name, detail in _details(outcome).items():
            columns[name] |= dict.fromkeys(detail)
    write_file(table, csv_chunks(pd.DataFrame(rows, dtype=object)))

    for name in DETAILS:
        path_of(name).unlink(missing_ok=True)
    if finished[0].task.details:
        columns["exclusions"]["reason"] = columns["exclusions"].pop("reason")
        _write_details(finished, {name: list(headings) for name, headings in columns.items()}, path_of)
        if measures := {(x.gait, each): None for x in found if isinstance(x, Measured) for each in x.measures}:
            write_file(path_of("dictionary.csv"), csv_chunks(dictionary(measures, of_study)))
        if finished[0].task.plan.analysis:
            write_file(path_of("settings.json"), finished[0].task.plan.to_json())
    return pd.DataFrame(rows), found


def methods_text(finished: Sequence[Finished]) -> str:
    kinds, failed = defaultdict(list), 0
    for outcome in map(Finished.outcome, finished):
        if "error" in outcome.row:
            failed += 1
        else:
            kinds[outcome.row.get("gait") or outcome.row["analysis"]].append(outcome.methods)
    return methods_section(kinds, failed)


def _details(outcome: Outcome) -> dict[str, pd.DataFrame]:
    if "error" in outcome.row:
        return {"exclusions": pd.DataFrame({"reason": [" ".join(outcome.row["error"].split())]})}
    return {**outcome.tables, **({"long": value_table(outcome.measured)} if outcome.measured else {})}


def _write_details(finished: Sequence[Finished], columns: dict[str, list[str]], path_of: Callable[[str], Path]) -> None:
    """Each file's rows after its row of the manifest, whose `side` is not a step's and so becomes `manifest_side`."""
    with ExitStack() as stack:
        files = {name: stack.enter_context(whole_file(path_of(f"{name}.csv"))) for name in columns}
        for name, headings in columns.items():
            labels = [f"manifest_{each}" if each in headings else each for each in finished[0].task.entry.columns]
            files[name].writelines(map(str.encode, csv_chunks(pd.DataFrame(columns=["file", *labels, *headings]))))
        for each in finished:
            cells = pd.DataFrame([[each.task.entry.file, *each.task.entry.columns.values()]]).rename(columns=str)
            opening = "".join(csv_chunks(cells, header=False)).removesuffix("\n")
            for name, detail in _details(each.outcome()).items():
                lines = "".join(csv_chunks(detail.reindex(columns=columns[name]), header=False)).splitlines()
                files[name].write("".join(f"{opening},{line}\n" for line in lines).encode())
