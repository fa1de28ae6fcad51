"""Filter recordings, and show what the filter does to them."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from gaitcore.analyses.filtering import ANALYSIS
from gaitcore.analyses.plan import Plan
from gaitcore.cli.flags import AsJson, Files, SettingsFile, with_flags
from gaitcore.cli.output import OutputFiles, console, for_each_recording, print_result, with_typed
from gaitcore.errors import InvalidValueError
from gaitcore.filtering import Filter, FilteringSettings, apply_filter
from gaitcore.filtering.applying import sample_tables
from gaitcore.filtering.presets import PRESETS
from gaitcore.filtering.settings import FIELDS_OF
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.report.tidy import csv_chunks

_COMPARE = 'Another filter to show beside it, as in "butterworth cutoff_hz=25 order=4", or a preset. Up to three.'


@with_flags
def command(
    typed: typer.Context,
    files: Files,
    conditions: Conditions,
    options: ReadOptions,
    chosen: Filter,
    preset: Annotated[str | None, typer.Option(help=f"In place of --method: {', '.join(PRESETS)}.")] = None,
    compare: Annotated[list[str] | None, typer.Option(help=_COMPARE)] = None,
    out: Annotated[Path | None, typer.Option(help="The folder for the filtered CSV files.", metavar="DIR")] = None,
    settings_file: SettingsFile = None,
    as_json: AsJson = False,
) -> None:
    plan, shown = Plan.load(settings_file, ANALYSIS.name), []
    if settings_file:
        on_page = FilteringSettings.parse(plan.settings)
        shown = [on_page.filter(number) for number in on_page.texts]
        chosen = with_typed(typed, "chosen", chosen, shown[0].to_dict() if shown else on_page.shared)
    if not shown or not (preset or chosen.method != shown[0].method):
        _refuse_idle_flags(chosen, preset)
    if preset is not None:
        chosen = Filter.from_text(PRESETS[preset].filter.text, chosen)
    others = [PRESETS[text].filter if text in PRESETS else Filter.from_text(text) for text in compare or ()]
    settings = FilteringSettings.comparing(chosen, *(others or shown[1:]))
    if shown and chosen == shown[0] and not others:
        settings = on_page
    output = OutputFiles(files)

    def work(path: Path, recording: Recording, _saved: Mapping[str, Any]) -> None:
        result = ANALYSIS.run(recording, settings)
        if 1 in result.refused:
            raise InvalidValueError(result.refused[1])
        written = output.write(out, _filtered_files(recording, chosen, path.stem)) if out else []
        sentence = result.filters[0].statement.sentence
        print_result(path, ANALYSIS, result, as_json, methods_text=sentence, written=written)
        if not as_json:
            console().print(sentence)

    for_each_recording(files, plan, options, conditions, as_json, work)


def _refuse_idle_flags(chosen: Filter, preset: str | None) -> None:
    """A cutoff that the method never reads would leave the user with a filter that they did not ask for."""
    if preset is not None and preset not in PRESETS:
        raise InvalidValueError(f'There is no preset "{preset}". Choose from {", ".join(PRESETS)}.')
    own = {"method", *(name for names in FIELDS_OF.values() for name in names)}
    read = () if preset else ("method", *FIELDS_OF[chosen.method])
    for name in sorted(own.difference(read)):
        if getattr(chosen, name) != getattr(Filter(), name):
            methods = " or ".join(method for method, names in FIELDS_OF.items() if name in names)
            advice = "Leave out one of them." if preset else f"It belongs to --method {methods}."
            asked = f"--preset {preset}" if preset else f"--method {chosen.method}"
            raise InvalidValueError(f"--{name.replace('_', '-')} does nothing with {asked}. {advice}")


def _filtered_files(recording: Recording, chosen: Filter, stem: str) -> dict[str, Iterator[str]]:
    """`<stem>.csv`, and `<stem>_2.csv` and so on for channels on other time bases."""
    tables = sample_tables(apply_filter(recording, chosen), chosen)
    return {f"{stem}_{at}.csv" if at > 1 else f"{stem}.csv": csv_chunks(each) for at, each in enumerate(tables, 1)}
