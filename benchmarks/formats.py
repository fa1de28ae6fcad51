"""Reading a long CSV, against pandas, and the memory that a very long one takes."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks._timing import against, best_times
from gaitcore.readers import read
from validation._document import Section, markdown_table

_RATE_HZ = 128
_LARGE_BYTES = 2e9
_MEASURE = """
import sys
import gaitcore
from benchmarks._memory import peak_mb

recording = gaitcore.read(sys.argv[1])
assert all(channel.peak > 800 for channel in recording.channels)
print(peak_mb())
"""


def _append_hour(path: Path, hour: int) -> None:
    time_s = np.arange(hour * 3600 * _RATE_HZ, (hour + 1) * 3600 * _RATE_HZ) / _RATE_HZ
    noise = np.random.default_rng(hour).normal(0, 2, (2, len(time_s)))
    left, right = (np.maximum(sign * 900 * np.sin(2 * np.pi * time_s), 0) for sign in (1, -1))
    columns = {"time_s": time_s.round(4), "left_force_n": (left + noise[0]).round(1)}
    columns["right_force_n"] = (right + noise[1]).round(1)
    with path.open("ab") as file:
        csv.write_csv(pa.table(columns), file, csv.WriteOptions(include_header=hour == 0))


def write() -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "day.csv"
        for hour in range(24):
            _append_hour(path, hour)
        peer_s, own_s = best_times(lambda: pd.read_csv(path), lambda: read(path), repeats=3)
        task = f"24 hours ({path.stat().st_size / 1e6:.0f} MB)"
        rows = [(task, f"{own_s:.2f}", "`pandas.read_csv`", *against(own_s / peer_s, at_most=1.5))]
        text = "A CSV of time and two feet's force at 128 Hz, from the file to a recording.\n\n" + markdown_table(
            ("Task", "Time (s)", "Peer", "Ratio", "Target"), rows
        )
        if sys.platform == "win32":
            return text
        while path.stat().st_size < _LARGE_BYTES:
            _append_hour(path, hour := hour + 1)
        done = subprocess.run([sys.executable, "-c", _MEASURE, path], capture_output=True, text=True, check=True)
        peak_mb = float(done.stdout)
        missed = "" if peak_mb < 600 else " (**missed**)"
        return (
            f"{text}\n\nThe same for {hour + 1} hours ({path.stat().st_size / 1e9:.1f} GB) peaks at {peak_mb:.0f} MB "
            f"of resident memory for the whole process. The target is under 600 MB{missed}."
        )


SECTION = Section("Reading files", 15, write)
