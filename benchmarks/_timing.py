"""Time a task beside its peer."""

import time
from collections.abc import Callable

from scipy import signal

from gaitcore.recording import Channel


def best_times(*tasks: Callable[[], object], repeats: int = 5) -> list[float]:
    """Each task's quickest time in seconds. They take turns, so that a busy moment slows them all."""
    best = [float("inf")] * len(tasks)
    for _ in range(repeats):
        for at, task in enumerate(tasks):
            started = time.perf_counter()
            task()
            best[at] = min(best[at], time.perf_counter() - started)
    return best


def one_filter_pass(channel: Channel) -> Callable[[], object]:
    """The usual peer: one 4th-order `scipy.signal.sosfiltfilt` over a channel."""
    sections = signal.butter(4, 40, fs=channel.rate_hz, output="sos")
    return lambda: signal.sosfiltfilt(sections, channel.values)


def against(ratio: float, *, at_most: float | None = None, at_least: float | None = None) -> tuple[str, str]:
    """Two cells of a table: the ratio, and its target with whether it was met."""
    met = (at_most is None or ratio <= at_most) and (at_least is None or ratio >= at_least)
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    return f"{ratio:.1f}", target + ("" if met else " (**missed**)")
