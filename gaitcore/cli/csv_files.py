"""Write a command's tables as CSV files, never over an input or over each other."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from gaitcore.errors import InvalidValueError, StorageError
from gaitcore.report.tidy import csv_chunks


class CsvFiles:
    def __init__(self, inputs: Iterable[Path]) -> None:
        self._taken = {path.resolve() for path in inputs}

    def write(self, folder: Path, tables: Mapping[str, pd.DataFrame]) -> list[Path]:
        """`tables` are keyed by their files' stems."""
        paths = [folder / f"{stem}.csv" for stem in tables]
        if clash := next((path for path in paths if path.resolve() in self._taken), None):
            raise InvalidValueError(
                f"{clash} is an input, or was written for another one. Choose another --out folder."
            )
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for path, table in zip(paths, tables.values(), strict=True):
                with path.open("w", encoding="utf-8", newline="") as file:
                    file.writelines(csv_chunks(table))
        except OSError as error:
            raise StorageError(f"Cannot write to {folder}: {error.strerror}.") from error
        self._taken.update(path.resolve() for path in paths)
        return paths
