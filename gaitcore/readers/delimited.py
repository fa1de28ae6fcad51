"""Delimited text: a table of numbers under an optional row of names."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd

from gaitcore.errors import MissingRateError, ReadError
from gaitcore.readers.columns import Meaning, meaning, time_scale_s
from gaitcore.readers.options import ReadOptions
from gaitcore.readers.questions import NeedsRateError
from gaitcore.readers.timebase import timebase
from gaitcore.recording import Channel, Quantity, Recording

_HEAD_BYTES = 1 << 16
_NUMBER = re.compile(r"\s*[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?\s*")


def read_delimited(path: Path, name: str, options: ReadOptions) -> Recording:
    table = _table(path)
    time_name = next((column for column in table if time_scale_s(column)), None)
    if time_name is not None:
        table = table[table[time_name].notna()]
        time_s = table.pop(time_name).to_numpy() * (time_scale_s(time_name) or 1)
    if table.empty or len(table) < 2:
        raise ReadError("there is no signal: at least two rows of numbers are needed, besides any time column.")

    rate_hz = options.rate_hz
    samples: np.ndarray = np.arange(len(table))
    if time_name is not None:
        try:
            found_hz, samples = timebase(time_s, time_name)
            rate_hz = rate_hz or found_hz
        except MissingRateError:
            if rate_hz is None:
                raise
    if rate_hz is None:
        raise NeedsRateError("there is no time column, so the sampling rate is unknown. Enter it, or pass --rate.")

    channels, warnings = [], []
    for column in table:
        means = meaning(column)
        if len(table.columns) == 1 and column.startswith("column "):
            means = Meaning(Quantity.VERTICAL_FORCE)
            warnings.append("The only column has no name, and was taken as vertical force in newtons.")
        values = np.full(samples[-1] + 1, np.nan)
        values[samples] = table[column].to_numpy() * means.scale
        channels.append(Channel(column, values, float(rate_hz), means.quantity, axis=means.axis, side=means.side))
    if all(channel.quantity == Quantity.OTHER for channel in channels):
        warnings.append("No column is named as a force or an acceleration, such as force_vertical_n.")
    return Recording(tuple(channels), name, "delimited text", warnings=tuple(warnings))


def _table(path: Path) -> pd.DataFrame:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    encoding = "utf-16" if head[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = head.decode(encoding, errors="replace")
    if not text.strip():
        raise ReadError("the file is empty. Export the recording again.")
    if "\0" in text:
        raise ReadError("this is a binary file, but delimited text was expected. Export the recording as CSV.")

    lines = re.split(r"\r\n|\r|\n", text)
    body = "".join(lines[len(lines) // 2 :])
    delimiter = next((mark for mark in "\t;," if mark in body), ",")
    rows = [next(csv.reader([line], delimiter=delimiter), []) for line in lines]
    first = next((at for at, row in enumerate(rows) if _is_numeric(row)), None)
    if first is None:
        raise ReadError(f"there are no rows of numbers; the file starts with {lines[0][:40]!r}. Export it as CSV.")
    width = len(rows[first])
    header = next((row for row in reversed(rows[:first]) if len(row) >= width and any(row)), None)
    names = [cell.strip() or f"column {at + 1}" for at, cell in enumerate(header or [""] * width)]
    try:
        table = pd.read_csv(
            path,
            sep=delimiter,
            skiprows=first,
            header=None,
            names=range(len(names)),
            index_col=False,
            decimal="," if delimiter != "," and "," in body else ".",
            encoding=encoding,
            encoding_errors="replace",
            low_memory=False,
        )
    except ValueError as error:
        raise ReadError(f"the rows are not all alike ({str(error).strip()}).") from error
    table.columns = [name if name not in names[:at] else f"{name} {at + 1}" for at, name in enumerate(names)]
    return _numbers(table.dropna(axis="columns", how="all"))


def _is_numeric(row: list[str]) -> bool:
    cells = [cell for cell in row if cell.strip() and cell.strip().lower() != "nan"]
    return bool(cells) and all(_NUMBER.fullmatch(cell) for cell in cells)


def _numbers(table: pd.DataFrame) -> pd.DataFrame:
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(float)
    for column in table:
        bad = table[column][numbers[column].isna() & table[column].notna()]
        if len(bad):
            raise ReadError(
                f'"{column}" holds {str(bad.iloc[0])[:30]!r} in row {bad.index[0] + 1} of the data, '
                "where a number was expected. Leave the cell empty if the sample is missing."
            )
    return numbers.where(np.isfinite(numbers))
