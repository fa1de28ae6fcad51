"""A study of 500 files against one of 50."""

import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
import psutil
from joblib.externals.loky import get_reusable_executor

from benchmarks._memory import peak_mb
from benchmarks._timing import against
from gaitcore.cohort.study import run_study
from gaitcore.demo.running import Runner, synthetic_run
from validation._document import Section, markdown_table


def _cost(folder: Path, manifest: pd.DataFrame) -> tuple[float, float]:
    """CPU seconds of this process and its worker, and this process's greatest memory in MB."""
    run_study(folder, manifest, folder / f".out-{len(manifest)}", jobs=1)
    own = psutil.Process()
    seconds = sum(sum(each.cpu_times()[:2]) for each in (own, *own.children()))
    get_reusable_executor(reuse=True).shutdown()
    return seconds, peak_mb()


def write(sizes: tuple[int, int] = (50, 500)) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder, costs = Path(scratch), []
        manifest = pd.DataFrame(
            {"file": f"{at}.csv", "participant": at // 2, "condition": at % 2} for at in range(sizes[1])
        )
        for at, file in enumerate(manifest["file"]):
            force = synthetic_run(Runner(contact_s=0.25 - 0.01 * (at % 2)), 5, 200, at).recording.main_channel
            pd.DataFrame({"time_s": force.time_s, force.name: force.values}).round(3).to_csv(folder / file, index=False)
        for size in sizes:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                costs.append(fresh.submit(_cost, folder, manifest[:size]).result())
    rows = [
        (name, f"{few:.0f}", f"{many:.0f}", *against(many / few, at_most=sizes[1] / sizes[0]))
        for name, few, many in zip(("CPU time (s)", "Peak memory of the main process (MB)"), *costs, strict=True)
    ]
    table = markdown_table(("Cost", *(f"{size:,} files" for size in sizes), "Ratio", "Target"), rows)
    return f"A paired study of 5 s runs at 200 Hz, in a new process with one worker, to every file written.\n\n{table}"


SECTION = Section("Studies", 75, write)
