"""Compare the legs in recordings of running or walking."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from gaitcore.analyses import Context
from gaitcore.analyses.symmetry import ANALYSIS, STEP_EDITS, SymmetrySettings
from gaitcore.analyses.walking import ANALYSIS as WALKING
from gaitcore.cli.feet import ExcludeAt, LeftAt, OutFolder, OutFormat, RightAt, step_context, write_samples
from gaitcore.cli.flags import AsJson, Files, SettingsFile, with_flags
from gaitcore.cli.output import OutputFiles, for_each_recording, planned, print_result
from gaitcore.errors import InvalidValueError
from gaitcore.notices import notice
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.symmetry.labels import step_at
from gaitcore.symmetry.matching import same_anchor, signature
from gaitcore.symmetry.result import GaitResult


@with_flags
def command(
    typed: typer.Context,
    files: Files,
    conditions: Conditions,
    options: ReadOptions,
    settings: SymmetrySettings,
    left_at: LeftAt = None,
    right_at: RightAt = None,
    exclude_at: ExcludeAt = None,
    match_legs: Annotated[
        bool,
        typer.Option(
            "--match-legs",
            help="The files are one person's: name their legs as the first's are. Times given refer to the first.",
        ),
    ] = False,
    out: OutFolder = None,
    out_format: OutFormat = "csv",
    settings_file: SettingsFile = None,
    as_json: AsJson = False,
) -> None:
    plan, settings = planned(typed, settings_file, ANALYSIS, settings)
    first, output = list[GaitResult](), OutputFiles(files)

    def analyse(path: Path, recording: Recording, saved: Mapping[str, Any]) -> None:
        if not match_legs or path is files[0]:
            own = step_context(saved, left_at, right_at, exclude_at)
            result, matched = ANALYSIS.run(recording, settings, own), None
            first[:] = [result] * match_legs
        elif first:
            result, own, matched = _matched(recording, settings, Context(saved), first[0])
        else:
            raise InvalidValueError(f"There is nothing to match it to, since {files[0].name} could not be analysed.")
        feet = WALKING.run(recording, settings.walking, own) if out and result.gait == "walking" else result
        written = write_samples(output, out, out_format, path, feet, recording)
        print_result(path, ANALYSIS, result, as_json, legs_matched=matched, **written)

    for_each_recording(files, plan, options, conditions, as_json, analyse)


def _matched(
    recording: Recording, settings: SymmetrySettings, saved: Context, first: GaitResult
) -> tuple[GaitResult, Context, bool]:
    """The result with its legs named as the first's are, if they can be matched."""
    result = ANALYSIS.run(recording, settings, saved)
    if result.comparison.sides_known:
        return result, saved, first.comparison.sides_known
    known, own = signature(first), signature(result)
    if known is None or own is None or (same := same_anchor(known, own)) is None:
        unsure = notice(
            "legs.not_matched_to_first",
            "The legs could not be matched to the first file's, so A here need not be A there.",
        )
        return replace(result, notices=(*result.notices, unsure)), saved, False
    is_first_leg = (first.steps["leg"].iloc[step_at(first.steps, [known.anchor_s])[0]] == 0) == same
    if first.comparison.sides_known:
        edits: dict[str, object] = {"inferred": [(own.anchor_s, "left" if is_first_leg else "right")]}
    else:
        anchor = result.steps.iloc[step_at(result.steps, [own.anchor_s])[0]]
        others = result.steps[(result.steps["segment"] == anchor["segment"]) & (result.steps["leg"] != anchor["leg"])]
        edits = {"leg_a_s": [own.anchor_s if is_first_leg else others[["contact_s", "toe_off_s"]].iloc[0].mean()]}
    context = Context({**saved.edits, STEP_EDITS: {**saved.edits.get(STEP_EDITS, {}), **edits}})
    return ANALYSIS.run(recording, settings, context), context, True
