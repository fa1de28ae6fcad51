"""How long a command takes from start to end, against importing the libraries that it cannot do without."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks._timing import against, best_times
from gaitcore.demo.running import synthetic_run
from gaitcore.demo.shin import synthetic_shins
from gaitcore.demo.walking import synthetic_walk
from gaitcore.report.tidy import csv_chunks
from gaitcore.writing import write_file
from validation._document import Section, markdown_table

_IMPORTS = "import pandas, scipy.signal"
_COMMANDS = (
    "inspect run",
    "symmetry run",
    "walking walk",
    "walking walk --out out",
    "activity walk",
    "peak-grf shin",
    "filter run",
)


def write(durations_s: tuple[int, int] = (30, 1800)) -> str:
    with tempfile.TemporaryDirectory() as folder:

        def python(*arguments: str, **settings: str) -> Callable[[], object]:
            command, environment = [sys.executable, *arguments], os.environ | settings
            return lambda: subprocess.run(command, check=True, capture_output=True, env=environment)

        def gaitcore(line: str, duration_s: int, **settings: str) -> Callable[[], object]:
            name, file, *more = line.replace(" out", f" {folder}/out").split(maxsplit=3)
            return python("-m", "gaitcore.cli", name, f"{folder}/{file}{duration_s}.csv", *more, **settings)

        for duration_s in durations_s:
            made = {
                "run": synthetic_run(duration_s=duration_s).recording,
                "walk": synthetic_walk(duration_s=duration_s).recording,
                "shin": synthetic_shins(duration_s=duration_s, rate_hz=1000).recording,
            }
            for name, recording in made.items():
                write_file(Path(folder, f"{name}{duration_s}.csv"), csv_chunks(recording.to_dataframe().round(3)))
        help_s, numpy_s, peer_s = best_times(
            python("-m", "gaitcore.cli", "--help"), python("-c", "import numpy"), python("-c", _IMPORTS), repeats=3
        )
        (first_s,) = best_times(gaitcore("activity walk", durations_s[0], NUMBA_CACHE_DIR=f"{folder}/new"), repeats=1)
        rows = []
        for line in _COMMANDS:
            short_s, long_s = best_times(*(gaitcore(line, each) for each in durations_s), repeats=1)
            name, _, *more = line.split()
            cells = f"{short_s:.1f}", *against(short_s / peer_s, at_most=2), f"{long_s:.1f}", f"{long_s / peer_s:.1f}"
            rows.append((f"`{' '.join([name, *more[:1]])}`", *cells))
    short, long = f"{durations_s[0]} s", f"{durations_s[1] // 60} minutes"
    headings = "Command", f"{short} of data (s)", "Ratio", "Target", f"{long} (s)", "Ratio"
    return (
        f"Each command runs once, in a new process, on a CSV at 1000 Hz. Its peer is `{_IMPORTS}`, which takes "
        f"{peer_s:.1f} s.\n\n{markdown_table(headings, rows)}\n\nWith nothing compiled, as after an install, "
        f"`activity` on {short} takes {first_s:.1f} s, which is {first_s / peer_s:.1f} times the peer. "
        f"`gaitcore --help` takes {help_s / numpy_s:.1f} times `import numpy`."
    )


SECTION = Section("Commands", 7, write)
