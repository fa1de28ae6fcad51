"""Compare conditions or groups over a folder of recordings, into a paper's tables and figures."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from gaitcore.analyses.plan import Plan
from gaitcore.cli.flags import Folder, Jobs, Scheduler, SettingsFile, with_flags
from gaitcore.cli.output import with_typed
from gaitcore.cohort.study import run_study
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions
from gaitcore.studies import StudySettings


@with_flags
def command(
    typed: typer.Context,
    folder: Folder,
    manifest: Annotated[Path, typer.Option(help="A CSV of file, participant, and condition, group or both.")],
    out: Annotated[Path, typer.Option(help="The folder to write the tables and figures to.", metavar="FOLDER")],
    settings: StudySettings,
    conditions: Conditions,
    options: ReadOptions,
    covariate: Annotated[
        list[str] | None,
        typer.Option(
            help="A column of the manifest to adjust for, and to give slopes on. Repeatable.", metavar="COLUMN"
        ),
    ] = None,
    loading_rule: Annotated[
        Literal["rise", "impact", "stance"] | None,
        typer.Option(help="End each loading rate with the steepest rise (default), the impact peak or 13 % of stance."),
    ] = None,
    settings_file: SettingsFile = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the study as one JSON object.")] = False,
) -> None:
    settings = with_typed(typed, "settings", settings, Plan.load(settings_file).study or {})
    study = run_study(
        folder,
        manifest,
        out,
        replace(settings, covariate=",".join(covariate)) if covariate else settings,
        loading_rule=loading_rule,
        settings_file=settings_file,
        conditions=conditions,
        options=options,
        jobs=jobs,
        scheduler=scheduler,
    )
    if as_json:
        print(json.dumps(study.to_json()))
        return
    print(study.headline)
    for each in study.key_figures():
        print(f"  {each.label}: {each.value} ({'; '.join(each.detail.splitlines())})")
    print(*(f"Warning: {each}" for each in study.warnings), f"Wrote {out}. Start with report.pdf.", sep="\n")
