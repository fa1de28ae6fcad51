"""Find standing, walking and running in insole force, and the day's load. The file - is standard input, live."""

import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from gaitcore.activity import ActivitySettings, LabelEdits, LiveClassifier
from gaitcore.activity.days import clock
from gaitcore.analyses import Context, TableOptions
from gaitcore.analyses.activity import ANALYSIS, LABEL_EDITS
from gaitcore.analyses.activity.tables import MOST_BOUTS
from gaitcore.cli.flags import AsJson, Files, SettingsFile, with_flags
from gaitcore.cli.output import for_each_recording, planned, print_result
from gaitcore.errors import InvalidValueError, MissingRateError, ReadError
from gaitcore.live.lines import piped
from gaitcore.live.samples import SampleLines
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.results import plain
from gaitcore.steps.classifier.labels import Bout
from gaitcore.words import duration_text

Labels = Annotated[
    list[str] | None, typer.Option("--label", help="Correct a label, in seconds.", metavar="FROM:TO:ACTIVITY")
]


@with_flags
def command(
    typed: typer.Context,
    files: Files,
    conditions: Conditions,
    options: ReadOptions,
    settings: ActivitySettings,
    labels: Labels = None,
    all_bouts: Annotated[bool, typer.Option("--all-bouts", help=f"List more than {MOST_BOUTS} bouts.")] = False,
    settings_file: SettingsFile = None,
    as_json: AsJson = False,
) -> None:
    plan, settings = planned(typed, settings_file, ANALYSIS, settings)
    if Path("-") in files:
        if len(files) > 1 or labels:
            raise InvalidValueError("Standard input (-) is read by itself, with no other file and no --label.")
        _follow(options.rate_hz, conditions.mass_kg, settings, as_json)
        return
    edits = _corrections(LabelEdits(), labels or [])

    def analyse(path: Path, recording: Recording, saved: Mapping[str, Any]) -> None:
        labelled = _corrections(LabelEdits.parse(saved.get(LABEL_EDITS)), labels or [])
        result = ANALYSIS.run(recording, settings, Context({**saved, LABEL_EDITS: plain(labelled)}))
        for start_s, end_s, _ in edits.corrections:
            result.correctable(start_s, end_s)
        print_result(path, ANALYSIS, result, as_json, TableOptions(all_rows=all_bouts))

    for_each_recording(files, plan, options, conditions, as_json, analyse)


def _corrections(edits: LabelEdits, labels: Iterable[str]) -> LabelEdits:
    for label in labels:
        try:
            start_s, end_s, activity = label.split(":")
            edits = edits.labelling(float(start_s), float(end_s), activity)
        except ValueError as error:
            raise InvalidValueError(f'--label is "{label}", but must be like 120:180:walking.') from error
    return edits


def _follow(rate_hz: float | None, mass_kg: float | None, settings: ActivitySettings, as_json: bool) -> None:
    """Print each bout as it closes. When the input ends, breaks or is interrupted, the open ones follow."""
    if rate_hz is None:
        raise MissingRateError("Standard input has no sampling rate of its own. Pass --rate.")

    def show(bouts: Iterable[Bout]) -> None:
        for bout in bouts:
            times = f"{clock(None, bout.start_s)} to {clock(None, bout.end_s)}"
            line = f"{times}  {bout.activity:<8}  {duration_text(bout.end_s - bout.start_s)}"
            print(json.dumps({**bout._asdict(), "warnings": []}) if as_json else line, flush=True)

    lines, classifier = SampleLines(piped(sys.stdin.buffer)), None
    try:
        for block in lines:
            if classifier is None:
                named_sum = settings.signal == "auto" and lines.is_sum
                chosen = replace(settings, signal="sum") if named_sum else settings
                classifier = LiveClassifier(rate_hz, block.shape[1], mass_kg, chosen)
                if not as_json:
                    print(f"Each bout is printed at most {classifier.delay_s:g} s after it ends.", file=sys.stderr)
            show(classifier.feed(block))
    except (ReadError, KeyboardInterrupt):
        show(classifier.finish() if classifier else ())
        raise
    if classifier is None:
        raise ReadError("Standard input held no samples. Send a line a sample, with one or two forces in newtons.")
    show(classifier.finish())
