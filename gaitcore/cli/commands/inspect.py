"""Show how files are read: format, rate and channels."""

from pathlib import Path

from gaitcore.cli.flags import AsJson, Files, with_flags
from gaitcore.cli.output import console, for_each_file, print_json, print_warnings, table
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.results import plain
from gaitcore.signals.gait import detect_gait


@with_flags
def command(files: Files, conditions: Conditions, options: ReadOptions, as_json: AsJson = False) -> None:
    for_each_file(files, options, conditions, as_json, _print_json if as_json else _print_summary)


def _print_json(path: Path, recording: Recording) -> None:
    fields = ("name", "quantity", "side", "unit", "peak", "axis", "source", "rate_hz")
    found = {
        "format": recording.format,
        "sample_rate_hz": recording.main_channel.rate_hz,
        "samples": len(recording.main_channel),
        "duration_s": recording.duration_s,
        "gait": detect_gait(recording),
        "channels": [{field: getattr(channel, field) for field in fields} for channel in recording.channels],
        "warnings": recording.warnings,
    }
    print_json(path, plain(found))


def _print_summary(path: Path, recording: Recording) -> None:
    main = recording.main_channel
    console().print(path.name, style="bold")
    console().print(
        f"{recording.format}: {len(main):,} samples at {main.rate_hz:g} Hz ({recording.duration_s:.1f} s), "
        f"showing {detect_gait(recording).shown}."
    )
    rows = [
        (c.name, c.quantity.value, c.side or "", "no data" if c.peak is None else f"{c.peak:.5g} {c.unit}")
        for c in recording.channels
    ]
    console().print(table(("Channel", "Quantity", "Side", "Peak"), rows))
    print_warnings(recording.warnings)
