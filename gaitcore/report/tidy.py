"""Tables as CSV that a spreadsheet opens safely."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from gaitcore.report.document import Report

_ROWS_AT_ONCE = 50_000


def inert(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    is_formula = isinstance(value, str) and re.match(r"(?![-+][0-9]+(\.[0-9]+)?\Z)[-=+@\t\r]", value)
    return f"'{value}" if is_formula else value


def csv_chunks(table: pd.DataFrame, header: bool = True) -> Iterator[str]:
    worded = [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]
    table = table.assign(**{name: table[name].map(inert) for name in worded}).rename(columns=inert)
    return delimited(table, header)


def delimited(table: pd.DataFrame, header: bool = True, delimiter: str = ",", digits: int = 10) -> Iterator[str]:
    """Numbers have so many significant `digits`. Arrow writes a table of samples ten times as fast as pandas."""
    form = {"sep": delimiter, "index": False, "float_format": f"%.{digits}g", "lineterminator": "\n"}
    only_numbers = table.shape[1] > 1 and all(isinstance(x, np.dtype) and x.kind in "fiu" for x in table.dtypes)
    if header:
        yield table.iloc[:0].to_csv(**form)
    for first in range(0, len(table), _ROWS_AT_ONCE):
        rows = table.iloc[first : first + _ROWS_AT_ONCE]
        if only_numbers:
            columns = [pa.array(_rounded(own.to_numpy(), digits), from_pandas=True) for _, own in rows.items()]
            text, options = pa.BufferOutputStream(), csv.WriteOptions(include_header=False, delimiter=delimiter)
            csv.write_csv(pa.table(columns, names=list(map(str, rows))), text, options)
            yield text.getvalue().to_pybytes().decode()
        else:
            yield rows.to_csv(header=False, **form)


def _rounded(values: np.ndarray, digits: int) -> np.ndarray:
    if values.dtype.kind != "f":
        return values
    with np.errstate(all="ignore"):
        scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(values, dtype=float))))
        return np.where((scale >= 1) & (scale < np.inf), np.rint(values * scale) / scale, values)


def render(report: Report) -> bytes:
    """The report's first table. The byte-order mark is what makes Excel read UTF-8."""
    return "".join(csv_chunks(next(iter(report.data.values()), pd.DataFrame()))).encode("utf-8-sig")
