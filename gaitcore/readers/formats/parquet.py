"""Parquet, read in batches."""

from datetime import UTC, datetime
from typing import Any

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.readers.limits import check_columns, check_size
from gaitcore.readers.names import columns_named
from gaitcore.readers.source import Source, damaged
from gaitcore.readers.table import Format, RawTable
from gaitcore.readers.text.dates import TimeColumn, moment
from gaitcore.readers.units import SECONDS, Kind
from gaitcore.recording import Floats
from gaitcore.signals.arrays import Spool, finite
from gaitcore.zones import local, zone_named

_BATCH_VALUES = 1 << 20


def _load(source: Source) -> RawTable:
    import pyarrow as pa
    from pyarrow import parquet

    whole = source.whole()
    with damaged("Parquet"):
        file = parquet.ParquetFile(whole)
        fields, rows = list(file.schema_arrow), file.metadata.num_rows
        check_columns(len(fields))
        check_size(8 * rows * len(fields), "unpacked, the file")
        columns = columns_named([field.name.replace("__index_level_0__", "index") for field in fields])
        used = {}
        for at, (field, column) in enumerate(zip(fields, columns, strict=True)):
            is_text = pa.types.is_string(field.type) or pa.types.is_large_string(field.type)
            if hasattr(field.type, "unit") or (is_text and column.kind == Kind.TIME):
                column.kind, column.unit = Kind.TIME, "s"
            elif not any(test(field.type) for test in (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)):
                continue
            used[at] = TimeColumn() if is_text else None
        batches = file.iter_batches(max(_BATCH_VALUES // max(len(fields), 1), 1), use_threads=False)
    if not used:
        raise ReadError("no column holds numbers. Save the recording with a row for each sample.")
    start = None
    spool = Spool([columns[at].kind in (Kind.TIME, Kind.COUNTER) or columns[at].vague for at in used])
    while 8 * spool.rows * len(used) < (source.preview_bytes or np.inf):
        with damaged("Parquet"):
            if (batch := next(batches, None)) is None:
                break
            block = [
                times.seconds(batch[at].cast(pa.string())) if times else _floats(batch[at])
                for at, times in used.items()
            ]
            if not spool.rows:
                start = next(filter(None, (_start(batch[at]) for at in used if columns[at].kind == Kind.TIME)), None)
        spool.add(block)
        source.report(spool.rows / max(rows, 1))
    for at, values in zip(used, spool.finish(), strict=True):
        columns[at].values = values
    return RawTable("Parquet", [columns[at] for at in used], start=start)


def _start(array: Any) -> datetime | None:
    """A time with no zone is local, as it is in text."""
    import pyarrow as pa

    present = array.drop_null()[:1]
    if len(present) and pa.types.is_timestamp(array.type) and 6e8 < (first_s := _floats(present)[0]) < 4.2e9:
        found = datetime.fromtimestamp(first_s, UTC)
        if not array.type.tz:
            return local(found.replace(tzinfo=None))
        stated = moment(f"2000-01-01 00:00:00{array.type.tz}")
        return found.astimezone(zone_named(array.type.tz) or (stated.tzinfo if stated else None))
    return moment(first) if len(present) and isinstance(first := present[0].as_py(), str) else None


def _floats(array: Any) -> Floats:
    """Times and durations as seconds."""
    unit = getattr(array.type, "unit", None)
    if unit:
        array = array.view(f"int{array.type.bit_width}")
    return finite(array.cast("float64", safe=False).to_numpy(zero_copy_only=False)) * SECONDS.get(unit or "", 1)


FORMAT = Format(lambda source: source.magic.startswith(b"PAR1"), _load)
