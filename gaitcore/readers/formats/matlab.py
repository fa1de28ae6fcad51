"""MATLAB .mat, up to version 7.3. Arrays are columns, and an array of records is a set of trials."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.notices import notice
from gaitcore.readers.formats._matlab_file import DEEPEST, Record, classic_variables, hdf5_variables
from gaitcore.readers.limits import check_columns
from gaitcore.readers.names import column_named, side_in, split_unit, words
from gaitcore.readers.source import Source, damaged
from gaitcore.readers.table import XYZ, Column, Format, RawTable
from gaitcore.readers.units import Kind
from gaitcore.signals.arrays import finite

_FEWEST_SAMPLES = 10
_RATE_WORDS = {"fs", "sr", "rate", "freq", "frequency", "hz", "samplerate", "samplingrate", "srate", "fsamp"}


def _load(source: Source) -> RawTable:
    file = source.whole()
    with damaged("MATLAB"):
        tree = hdf5_variables(file) if source.magic.startswith(b"MATLAB 7.3") else classic_variables(file)
        trials = list(_trials(tree, "", {}))
    if not trials:
        raise ReadError(
            "there are no arrays of samples. Save plain numeric arrays or structs; tables and objects cannot be read."
        )
    record = trials[source.choose([name or "variables" for name, _ in trials], "trials")][1]
    fields = dict(_fields(record, ""))
    rates = {name: float(value) for name, value in fields.items() if _is_rate(name, value)}
    signals = {
        name: value if len(value) >= value.shape[-1] else value.T for name, value in fields.items() if _is_signal(value)
    }
    check_columns(sum(value.size // len(value) for value in signals.values()))
    columns = []
    for name, value in signals.items():
        for column in _columns(name, value):
            column.rate_hz = _rate_of(name, rates)
            columns.append(column)
    return _one_length_a_rate(RawTable("MATLAB", columns))


def _is_signal(value: Any) -> bool:
    numeric = isinstance(value, np.ndarray) and value.dtype.kind in "fiu"
    return numeric and value.ndim in (1, 2) and value.size > 0 and max(value.shape) >= _FEWEST_SAMPLES


def _is_rate(name: str, value: Any) -> bool:
    found = set(words(name.rpartition(".")[2]))
    is_number = isinstance(value, int | float | np.ndarray | np.number) and np.ndim(value) == 0
    other = found & {"cutoff", "cut", "filter", "heart", "step", "stride", "loading"}
    return is_number and np.asarray(value).dtype.kind in "fiu" and bool(found & _RATE_WORDS) and not other


def _trials(value: Any, name: str, outer: Record, depth: int = 0) -> Iterator[tuple[str, Record]]:
    """Each recording in a tree, with the rates that the records around it state."""
    if depth > DEEPEST:
        return
    if isinstance(value, list):
        for at, each in enumerate(value):
            item = {name.rpartition(".")[2]: each} if _is_signal(each) else each
            yield from _trials(item, f"{name}({at + 1})", outer, depth + 1)
    elif isinstance(value, dict):
        outer = outer | {key: each for key, each in value.items() if _is_rate(key, each)}
        records = {key: each for key, each in value.items() if isinstance(each, dict)}
        shapes = [set(each) for each in records.values()]
        apart = {
            key: each
            for key, each in value.items()
            if isinstance(each, list)
            or (key in records and not _is_device(key) and (shapes.count(set(each)) > 1 or len(value) == 1))
        }
        own = {key: each for key, each in value.items() if key not in apart}
        if any(_is_signal(each) for _, each in _fields(own, "")):
            yield name, outer | own
        for key, each in apart.items():
            yield from _trials(each, f"{name}.{key}".lstrip("."), outer, depth + 1)


def _is_device(key: str) -> bool:
    return bool(side_in(key) or re.match(r"(?i)fp|plate|belt|sensor|imu", key)) or column_named(key).kind != Kind.OTHER


def _fields(record: Record, prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and prefix.count(".") < DEEPEST:
            yield from _fields(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _columns(name: str, value: np.ndarray) -> list[Column]:
    matrix = finite(value).reshape(len(value), -1)
    stem, unit = split_unit(name)
    named, width = column_named(name), matrix.shape[1]
    has_axes = named.axis is None and named.kind != Kind.OTHER and (width == 3 or (width, named.kind) == (2, Kind.COP))
    columns = []
    for at in range(width):
        column = named if width == 1 else column_named(f"{stem} {XYZ[at] if has_axes else at + 1}", unit)
        if width > 3 and named.kind == Kind.FORCE:
            column.kind, column.source = Kind.OTHER, None  # perhaps forces and moments, which only the values can tell
        column.vague = column.vague or (width > 1 and column.kind == Kind.OTHER)
        column.values = np.ascontiguousarray(matrix[:, at])
        columns.append(column)
    return columns


def _rate_of(name: str, rates: dict[str, float]) -> float | None:
    """The rate whose name is nearest to the array's, unless two different ones are equally near."""

    def nearness(rate: str) -> float:
        extra = set(words(rate)) - _RATE_WORDS - {"sampling", "sample"}
        return len(extra & set(words(name))) - 0.1 * len(extra - set(words(name)))

    best = {value for rate, value in rates.items() if nearness(rate) == max(map(nearness, rates))}
    return best.pop() if len(best) == 1 and min(best) > 0 else None


def _one_length_a_rate(table: RawTable) -> RawTable:
    """Arrays that share a rate but not a length were not sampled together, so only the main one's fellows stay."""
    main = (table.of(Kind.FORCE) or table.of(Kind.ACCELERATION) or [max(table.columns, key=lambda c: len(c.values))])[0]
    clocks = {len(column.values): column for column in table.of(Kind.TIME)}
    kept = []
    for column in table.columns:
        same_length = abs(len(column.values) - len(main.values)) <= 0.01 * len(main.values)
        if len(clocks) > 1 and column.kind != Kind.TIME:
            column.clock = clocks.get(len(column.values))
        if same_length or len(column.values) in clocks or column.rate_hz not in (None, main.rate_hz):
            kept.append(column)
        elif column.kind in (Kind.FORCE, Kind.ACCELERATION):
            table.notices.append(
                notice(
                    "columns.no_rate",
                    '"{column}" has another length than "{main}" and no rate, so it was left out.',
                    column=column.name,
                    main=main.name,
                )
            )
    table.columns = kept
    return table


FORMAT = Format(lambda source: source.magic.startswith(b"MATLAB ") and source.magic[126:128] in (b"IM", b"MI"), _load)
