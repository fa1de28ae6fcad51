"""Peak force from the shin, against one pass of a filter."""

from dataclasses import replace

from benchmarks._timing import against, best_times, one_filter_pass
from gaitcore.demo.shin import synthetic_shins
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
    table = markdown_table(("Task", "Time (s)", "Peer", "Ratio", "Target"), rows)
    return f"Three synthetic axes at 1000 Hz, from finding the axial one to every model's estimate.\n\n{table}"


SECTION = Section("Peak force", 50, write)
