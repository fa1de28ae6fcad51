"""Show how files are read: format, rate and channels."""

from dataclasses import asdict, replace
from pathlib import Path

from gaitcore.cli.flags import AsJson, Files, with_flags
from gaitcore.cli.output import console, for_each_file, print_json, print_warnings, table
from gaitcore.readers import ReadOptions, describe
from gaitcore.readers.description import Description
from gaitcore.recording import Conditions, Recording
from gaitcore.results import notices_json, plain
from gaitcore.steps.gait import detect_gait


@with_flags
def command(files: Files, conditions: Conditions, options: ReadOptions, as_json: AsJson = False) -> None:
    def summarise(path: Path, recording: Recording) -> None:
        found = None if options.join else describe(path, replace(options, mass_kg=conditions.mass_kg))
        _print_summary(path, recording, found or Description(recording.format))

    for_each_file(files, options, conditions, as_json, _print_json if as_json else summarise)


def _print_json(path: Path, recording: Recording) -> None:
    fields = ("name", "quantity", "side", "unit", "peak", "axis", "source", "rate_hz", "direction_known", "placement")
    found = {
        "format": recording.format,
        "sample_rate_hz": recording.main_channel.rate_hz,
        "samples": len(recording.main_channel),
        "duration_s": recording.duration_s,
        "start": recording.start and recording.start.isoformat(),
        "gait": detect_gait(recording),
        "channels": [{field: getattr(channel, field) for field in fields} for channel in recording.channels],
        "events": [asdict(event) for event in recording.events],
        **notices_json(recording.notices),
    }
    print_json(path, plain(found))


def _print_summary(path: Path, recording: Recording, found: Description) -> None:
    main, out = recording.main_channel, console()
    out.print(path.name, style="bold")
    origin = f", {found.rate_origin}" if found.rate_origin else ""
    out.print(
        f"{recording.format}: {len(main):,} samples at {main.rate_hz:g} Hz{origin} ({recording.duration_s:.1f} s), "
        f"showing {detect_gait(recording).shown}."
    )
    if found.vertical_axis:
        travel = f"along {found.forward_axis.upper()}" if found.forward_axis else "not known (see --forward-axis)"
        out.print(f"{found.vertical_axis.upper()} is vertical, and travel is {travel}.")
    columns = {column.name: column for column in found.columns}
    rows = []
    for channel in recording.channels:
        column = columns.get(channel.name)
        read_as = f"{column.unit}{', reversed' if column.sign < 0 else ''}" if column else ""
        peak = "no data" if (size := channel.peak) is None else f"{size:.5g} {channel.unit}"
        note = column.note if column else ""
        rows.append(
            (
                channel.name,
                channel.quantity.value,
                " ".join(filter(None, [channel.side, channel.placement])),
                peak,
                read_as,
                note,
            )
        )
    out.print(table(("Channel", "Quantity", "Side", "Peak", "In the file", "Note"), rows))
    print_warnings(recording.warnings)
