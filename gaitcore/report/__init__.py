"""Results as files to hand over: PDF, self-contained HTML, an Excel workbook or tidy CSV."""

from importlib import import_module

from gaitcore.errors import InvalidValueError
from gaitcore.report.document import Report, ReportOptions, Section, Table

__all__ = ["FORMATS", "Report", "ReportOptions", "Section", "Table", "render"]

FORMATS = {"pdf": "pdf", "html": "web", "xlsx": "workbook", "csv": "tidy"}
"""Each file ending, and the module that writes it. They are imported on use, since each brings a large library."""


def render(report: Report, format: str) -> bytes:
    if format not in FORMATS:
        raise InvalidValueError(f'A report cannot be a "{format}" file. Choose from {", ".join(FORMATS)}.')
    return import_module(f"{__name__}.{FORMATS[format]}").render(report)
