"""Several reports in one zip file."""

import io
import zipfile
from collections.abc import Iterable
from pathlib import PurePath

from gaitcore.report import render
from gaitcore.report.document import Report


def bundle(reports: Iterable[Report], format: str) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for number, report in enumerate(reports, 1):
            name = report.file_name(format)
            if name in archive.namelist():
                name = f"{PurePath(name).stem} {number}.{format}"
            archive.writestr(name, render(report, format))
    return buffer.getvalue()
