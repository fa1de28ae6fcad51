"""Split walking on one plate into two feet."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import typer

from gaitcore.analyses.walking import ANALYSIS
from gaitcore.cli.feet import ExcludeAt, LeftAt, OutFolder, OutFormat, RightAt, step_context, write_samples
from gaitcore.cli.flags import AsJson, Files, SettingsFile, with_flags
from gaitcore.cli.output import OutputFiles, for_each_recording, planned, print_result
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.walking import WalkingSettings


@with_flags
def command(
    typed: typer.Context,
    files: Files,
    conditions: Conditions,
    options: ReadOptions,
    settings: WalkingSettings,
    out: OutFolder = None,
    out_format: OutFormat = "csv",
    left_at: LeftAt = None,
    right_at: RightAt = None,
    exclude_at: ExcludeAt = None,
    settings_file: SettingsFile = None,
    as_json: AsJson = False,
) -> None:
    plan, settings = planned(typed, settings_file, ANALYSIS, settings)
    output = OutputFiles(files)

    def analyse(path: Path, recording: Recording, saved: Mapping[str, Any]) -> None:
        result = ANALYSIS.run(recording, settings, step_context(saved, left_at, right_at, exclude_at))
        written = write_samples(output, out, out_format, path, result, recording)
        print_result(path, ANALYSIS, result, as_json, **written)

    for_each_recording(files, plan, options, conditions, as_json, analyse)
