"""The whole walking analysis, against one pass of a filter."""

from dataclasses import replace

from benchmarks._timing import against, best_times, one_filter_pass
from gaitcore.analyses.symmetry import ANALYSIS, SymmetrySettings
from gaitcore.demo.walking import synthetic_walk
from gaitcore.walking import WalkingSettings, analyse_walking
from validation._document import Section, markdown_table


def write() -> str:
    walk = synthetic_walk(duration_s=3600)
    hour = walk.recording
    tenth = replace(hour, channels=tuple(channel.between(0, 360) for channel in hour.channels))
    tasks = {
        "An hour on one plate, by the lever rule": lambda: analyse_walking(hour),
        "The same, by Kimura's fusion model": lambda: analyse_walking(hour, WalkingSettings(method="kimura")),
        "The same, with no centre of pressure": lambda: analyse_walking(replace(hour, channels=hour.channels[:1])),
        "An hour with a plate for each foot": lambda: analyse_walking(walk.two_plates),
    }
    peer_s, tenth_s, minute_s, *times_s = best_times(
        one_filter_pass(hour.main_channel),
        lambda: analyse_walking(tenth),
        lambda: ANALYSIS.run(hour, SymmetrySettings(start_s=1800, end_s=1860)),
        *tasks.values(),
        repeats=3,
    )
    rows = [
        (task, f"{time_s:.2f}", "one `sosfiltfilt` pass", *against(time_s / peer_s, at_most=30))
        for task, time_s in zip(tasks, times_s, strict=True)
    ]
    rows.append(("An hour", f"{times_s[0]:.2f}", "six minutes", *against(times_s[0] / tenth_s, at_most=12)))
    rows.append(
        (
            "Leg symmetry of one minute of the hour",
            f"{minute_s:.2f}",
            "the hour",
            *against(minute_s / times_s[0], at_most=0.2),
        )
    )
    table = markdown_table(("Task", "Time (s)", "Peer", "Ratio", "Target"), rows)
    return f"Synthetic walking at 1000 Hz, from the recording to both feet, every measure and the verdict.\n\n{table}"


SECTION = Section("Walking", 30, write)
