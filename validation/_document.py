"""A page of docs/ that is written by running its sections. The benchmarks use this too."""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from gaitcore.discovery import declared

DOCS = Path(__file__).resolve().parents[1] / "docs"


@dataclass(frozen=True)
class Section:
    """`write` measures, and returns the Markdown that goes under the title."""

    title: str
    order: int
    write: Callable[[], str]


def markdown_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)


def main(package: str, opening: str) -> None:
    """With modules named on the command line, print their sections. With none, rewrite the whole page."""
    if sys.argv[1:]:
        for name in sys.argv[1:]:
            print(import_module(f"{package}.{name}").SECTION.write())
        return
    parts = [opening.strip()]
    for section in sorted(declared(package, "SECTION"), key=lambda each: each.order):
        print(f"{section.title}…", flush=True)
        parts += [f"## {section.title}", section.write().strip()]
    (DOCS / f"{package}.md").write_text("\n\n".join(parts) + "\n", "utf-8")
