"""Estimate each stride's peak force from an accelerometer on the shin."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from gaitcore.analyses import Context
from gaitcore.analyses.peak_grf import ANALYSIS, CALIBRATION, MEASURED_FORCE
from gaitcore.analyses.peak_grf.tables import calibration_sentence
from gaitcore.cli.flags import AsJson, Files, SettingsFile, with_flags
from gaitcore.cli.output import console, for_each_recording, planned, print_result
from gaitcore.errors import InvalidValueError
from gaitcore.readers import ReadOptions, read
from gaitcore.recording import Conditions, Recording
from gaitcore.results import plain
from gaitcore.tibia import PeakForceSettings, align_force, calibrate
from gaitcore.tibia.calibration import Calibration
from gaitcore.writing import write_file

_LARGEST_CALIBRATION_BYTES = 100_000


@with_flags
def command(
    typed: typer.Context,
    files: Files,
    conditions: Conditions,
    options: ReadOptions,
    settings: PeakForceSettings,
    force: Annotated[Path | None, typer.Option(help="A second file, with the measured force of the same run.")] = None,
    force_rate: Annotated[float | None, typer.Option(help="Its sampling rate in Hz, if it does not say.")] = None,
    force_offset: Annotated[
        float | None, typer.Option(help="When it starts, in s on the shin sensor's clock. Found when left out.")
    ] = None,
    save_calibration: Annotated[
        Path | None, typer.Option(help="Calibrate to the measured force, and write the calibration to this file.")
    ] = None,
    calibration: Annotated[Path | None, typer.Option(help="Apply the athlete's calibration from this file.")] = None,
    settings_file: SettingsFile = None,
    as_json: AsJson = False,
) -> None:
    plan, settings = planned(typed, settings_file, ANALYSIS, settings)
    if len(files) > 1 and not options.join and (force or save_calibration):
        raise InvalidValueError(f"--force and --save-calibration take one shin recording, but {len(files)} were given.")
    if force is None and (force_offset is not None or force_rate is not None):
        raise InvalidValueError("--force-offset and --force-rate describe a second file. Name it with --force.")
    if save_calibration and save_calibration.exists():
        _load(save_calibration, "It was not overwritten; choose another name.")
    stored = _load(calibration, "Make one with --save-calibration.") if calibration else None

    def analyse(path: Path, recording: Recording, saved: Mapping[str, Any]) -> None:
        measured = None
        if force is not None:
            # Aligning reads only the strides' times, so any mass will do until the force gives one.
            strides = ANALYSIS.run(recording.with_conditions(mass_kg=70), settings)
            measured = align_force(strides, read(force, ReadOptions(rate_hz=force_rate)), force_offset)
        own = {kind: plain(each) for kind, each in ((CALIBRATION, stored), (MEASURED_FORCE, measured)) if each}
        result = ANALYSIS.run(recording, settings, Context({**saved, **own}))
        made = calibrate(result) if save_calibration else None
        if made and save_calibration:
            write_file(save_calibration, json.dumps(plain(made), indent=1) + "\n")
        print_result(path, ANALYSIS, result, as_json)
        if made and not as_json:
            console().print(f"{calibration_sentence(made, result.model)} Wrote {save_calibration}.")

    for_each_recording(files, plan, options, conditions, as_json, analyse)


def _load(path: Path, advice: str) -> Calibration:
    try:
        with path.open("rb") as file:
            return Calibration.parse(json.loads(file.read(_LARGEST_CALIBRATION_BYTES)))
    except OSError as error:
        raise InvalidValueError(f"{path} cannot be read: {error.strerror}. {advice}") from error
    except (ValueError, RecursionError, InvalidValueError) as error:
        raise InvalidValueError(f"{path} is not a calibration that Gaitcore saved. {advice}") from error
