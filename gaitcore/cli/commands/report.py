"""Write a recording's report as PDF, HTML, Excel or CSV, or its main figure as SVG or PNG."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from gaitcore.analyses import analysis_named
from gaitcore.analyses.plan import Plan
from gaitcore.analyses.saved import sources
from gaitcore.cli.flags import AnalysisName, AsJson, Files, SettingsFile, with_flags
from gaitcore.cli.output import console, for_each_recording, print_json, print_warnings
from gaitcore.errors import InvalidValueError
from gaitcore.notices import sentences
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.report import FORMATS, PICTURES, ReportOptions, save
from gaitcore.report.analysis import analysis_report
from gaitcore.results import notices_json
from gaitcore.settings import given


@with_flags
def command(
    files: Files,
    out: Annotated[
        Path, typer.Option(help="X.pdf, .html, .xlsx, .csv, .svg or .png. Several files add their names to X.")
    ],
    conditions: Conditions,
    options: ReadOptions,
    wording: ReportOptions,
    athlete: Annotated[str | None, typer.Option(help="The name to print on the report.")] = None,
    analysis: AnalysisName = None,
    settings_file: SettingsFile = None,
    as_json: AsJson = False,
) -> None:
    format, plan = out.suffix.lower().lstrip("."), Plan.load(settings_file, analysis)
    if format not in (endings := (*FORMATS, *PICTURES)):
        raise InvalidValueError(f"--out is {out.name}, but must end in one of: .{', .'.join(endings)}.")
    pools = plan.analysis is not None and analysis_named(plan.analysis).pools
    if not pools and not options.join and len({path.stem for path in files}) < len(files):
        raise InvalidValueError("Two of the files have the same name, so one's report would replace the other's.")

    def write(
        path: Path, recording: Recording | list[Recording], saved: Mapping[str, Any], *each: Mapping[str, Any]
    ) -> None:
        target = out if len(files) == 1 or pools else out.with_stem(f"{out.stem} {path.stem}")
        if target.resolve() in (each.resolve() for each in files):
            raise InvalidValueError("--out would overwrite a recording. Choose another name.")
        chosen, result = plan.run(recording, saved, each)
        report = analysis_report(chosen, result, recording, wording, athlete)
        save(report, target)
        notices = list(result.notices)
        if format == "pdf":
            from gaitcore.report.pdf import font_notice

            notices += filter(None, [font_notice(report)])
        if as_json:
            fields = {"report": str(target), "analysis": chosen.name, "headline": result.headline}
            print_json(path, fields | notices_json(notices))
        else:
            console().print(f"{result.headline}\nWrote {target}")
            print_warnings(sentences(notices))

    if pools:
        found = sources(files, replace(options, join=False), plan.recordings)
        edits = [plan.of(each.saved).edits for each in found]
        write(files[0], [each.read(options, given(conditions)) for each in found], edits[0], *edits)
    else:
        for_each_recording(files, plan, options, conditions, as_json, write)
