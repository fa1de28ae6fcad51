"""The whole running analysis, against one pass of a filter."""

from dataclasses import replace

from benchmarks._timing import against, best_times, one_filter_pass
from gaitcore.demo.running import synthetic_run
from gaitcore.recording import Quantity
from gaitcore.running import analyse_running
from validation._document import Section, markdown_table


def write() -> str:
    full = synthetic_run(duration_s=3600).recording
    hour = replace(full, channels=tuple(c for c in full.channels if c.quantity != Quantity.AP_FORCE))
    tenth = replace(hour, channels=tuple(channel.between(0, 360) for channel in hour.channels))
    peer_s, hour_s, full_s, tenth_s = best_times(
        one_filter_pass(hour.main_channel),
        lambda: analyse_running(hour),
        lambda: analyse_running(full),
        lambda: analyse_running(tenth),
    )
    peer = "one `sosfiltfilt` pass"
    rows = [
        ("An hour, with centre of pressure", f"{hour_s:.2f}", peer, *against(hour_s / peer_s, at_most=10)),
        ("The same, with fore-aft force too", f"{full_s:.2f}", peer, *against(full_s / peer_s, at_most=10)),
        ("An hour", f"{hour_s:.2f}", "six minutes", *against(hour_s / tenth_s, at_most=12)),
    ]
    table = markdown_table(("Task", "Time (s)", "Peer", "Ratio", "Target"), rows)
    return f"Synthetic running at 1000 Hz, from the recording to every measure, interval and verdict.\n\n{table}"


SECTION = Section("Running", 10, write)
