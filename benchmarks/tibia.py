"""Peak force from the shin, against one pass of a filter."""

import tracemalloc
from dataclasses import replace

import numpy as np

from benchmarks._timing import against, best_times, one_filter_pass
from gaitcore.demo.shin import synthetic_shins
from gaitcore.recording import Recording
from gaitcore.tibia import estimate_peak_force
from validation._document import Section, markdown_table


def write() -> str:
    hour = synthetic_shins(duration_s=3600, rate_hz=1000).recording
    tenth = replace(hour, channels=tuple(channel.between(0, 360) for channel in hour.channels))
    peer_s, hour_s, tenth_s = best_times(
        one_filter_pass(hour.main_channel), lambda: estimate_peak_force(hour), lambda: estimate_peak_force(tenth)
    )
    rows = [
        ("An hour", f"{hour_s:.2f}", "one `sosfiltfilt` pass of one axis", *against(hour_s / peer_s, at_most=15)),
        ("An hour", f"{hour_s:.2f}", "six minutes", *against(hour_s / tenth_s, at_most=12)),
    ]
    hours = replace(hour, channels=tuple(c.with_values(np.tile(c.values, 3)) for c in hour.channels))
    (hours_s,) = best_times(lambda: estimate_peak_force(hours).to_json())
    (one_s,) = best_times(lambda: estimate_peak_force(hour).to_json())
    rows.append(
        ("Three hours, with load and bouts", f"{hours_s:.2f}", "an hour", *against(hours_s / one_s, at_most=3.6))
    )
    hour_mb, hours_mb = _peak_mb(hour), _peak_mb(hours)
    table = markdown_table(("Task", "Time (s)", "Peer", "Ratio", "Target"), rows)
    return f"Three synthetic axes at 1000 Hz, from finding the axial one to every model's estimate.\n\n{table}\n\n" + (
        f"Beside the samples, an hour needs {hour_mb:.0f} MB of memory at its peak, and three hours {hours_mb:.0f} MB."
    )


def _peak_mb(recording: Recording) -> float:
    tracemalloc.start()
    try:
        estimate_peak_force(recording).tables()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


SECTION = Section("Peak force", 50, write)
