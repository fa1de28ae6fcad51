"""PASCO Capstone and SPARKvue, which put their runs side by side, each named over or after its columns' names."""

import re

from gaitcore.readers.names import columns_named
from gaitcore.readers.table import Column, RawTable
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.text.header import carried

_RUN = re.compile(r"\bRun #?\d+:?")


def _runs(head: Head) -> list[str]:
    row = next((row for row in (head.above(1), head.above(2)) if _RUN.search(row[0]) or _RUN.search(row[-1])), [])
    runs = carried([found[0] if (found := _RUN.search(cell)) else "" for cell in row], len(row))
    return runs if any("Time" in name for name in head.above(1)) else []


def _prepare(table: RawTable, head: Head) -> None:
    runs, names = _runs(head), head.above(1)
    offered = list(dict.fromkeys(filter(None, runs)))
    chosen = offered[head.choose(offered, "runs")]
    own = [at for at, run in enumerate(runs[: len(names)]) if run in (chosen, "")]
    columns = dict(zip(own, columns_named([_RUN.sub("", names[at]) for at in own]), strict=True))
    table.columns = [columns.get(at) or Column(name) for at, name in enumerate(names)]
    head.texts |= frozenset(range(len(names))) - set(own)


DIALECT = Dialect("PASCO Capstone", lambda head: any(_runs(head)), _prepare)
