"""Excel and OpenDocument spreadsheets. A sheet is read as the text that it would be saved as."""

import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import IO

from gaitcore.errors import LimitError, ReadError
from gaitcore.readers import limits
from gaitcore.readers.source import BLOCK_BYTES, Source, damaged
from gaitcore.readers.table import Format, RawTable
from gaitcore.readers.text import load_text
from gaitcore.signals.arrays import temporary_file, temporary_space

_FILLED_CELL = re.compile(rb"""[<:]c (?:[^<>]*? )??r=["']([A-Z]{1,3})(\d{1,9})["'][^<>/]*>""")
_FEWEST_ROWS = 20
"""Of numbers, for a sheet to be offered beside others."""


def _load(source: Source) -> RawTable:
    from python_calamine import CalamineWorkbook

    file = source.whole()
    size, zipped = file.seek(0, 2), source.magic.startswith(b"PK")
    with damaged("spreadsheet"):
        limits.check_size(size, "the spreadsheet", limits.MOST_LOADED_BYTES)
        if zipped:
            _check_archive(zipfile.ZipFile(file), size)
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        counts = {}
        for name in [each for each in book.sheet_names if not each.startswith("Metadata")]:
            opening = book.get_sheet_by_name(name).to_python(nrows=600) if len(book.sheet_names) > 1 else [[0.0]]
            counts[name] = sum(any(str(_plain(cell))[-1:].isdigit() for cell in row) for row in opening)
    names = [name for name, count in counts.items() if count and count >= min(_FEWEST_ROWS, max(counts.values()))]
    if not names:
        raise ReadError("no sheet has rows of numbers. Save the recording with a row for each sample.")
    name = names[source.choose(names, "sheets")]
    text = source.held.enter_context(temporary_file())
    with damaged("spreadsheet"), temporary_space():
        sheet = book.get_sheet_by_name(name)
        limits.check_columns(sheet.width)
        # A CSV that was opened with the wrong delimiter has each whole line in one cell.
        for row in sheet.iter_rows() if sheet.width else ():
            cells = [str(_plain(cell)) for cell in row]
            line = "\t".join(" ".join(cell.split()) for cell in cells) if len(row) > 1 else cells[0]
            text.write(f"{line}\n".encode())
    source.continue_with(text)
    source.encoding = "utf_8"
    return load_text(source, "spreadsheet")


def _check_archive(archive: zipfile.ZipFile, size: int) -> None:
    unpacked = sum(each.file_size for each in archive.infolist())
    limits.check_size(unpacked, "unpacked, the spreadsheet", limits.MOST_LOADED_BYTES)
    limits.check_packing(unpacked, size)
    for name in archive.namelist():
        if name.startswith("xl/") and "sheet" in name and name.endswith(".xml"):
            with archive.open(name) as sheet:
                _check_extent(sheet)


def _check_extent(sheet: IO[bytes]) -> None:
    """By its cells, since the extent that a sheet states may be missing or wrong, and every empty cell takes memory."""
    letters, last_row, count, rest = {b"A"}, 0, 0, b""
    while block := sheet.read(BLOCK_BYTES):
        whole, _, rest = (rest[-1000:] + block).rpartition(b">")
        if found := _FILLED_CELL.findall(whole + b">"):
            own, rows = zip(*found, strict=True)
            letters, last_row, count = letters | set(own), max(last_row, *map(int, set(rows))), count + len(found)
    column = max(letters, key=lambda each: (len(each), each))
    cells = last_row * sum(26**at * (letter - 64) for at, letter in enumerate(column[::-1]))
    if cells > limits.MOST_SHEET_CELLS:
        fault = f"the limit is {limits.MOST_SHEET_CELLS:,} cells"
    elif cells > limits.FREE_SHEET_CELLS + limits.MOST_CELLS_PER_FILLED * count:
        fault = f"only {count:,} cells are filled"
    else:
        return
    raise LimitError(
        f"a sheet reaches to cell {column.decode()}{last_row}, and {fault}. "
        "Delete stray rows and columns, or save the sheet as CSV."
    )


def _plain(cell: object) -> str | float:
    if isinstance(cell, datetime | time):
        return cell.isoformat(timespec="microseconds")
    if isinstance(cell, date):
        return f"{cell.isoformat()}T00:00:00"
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else cell
    return cell if type(cell) is int else str(cell)


FORMAT = Format(lambda source: source.magic.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")), _load)
