"""What a script or a notebook needs around a result: its figures, its report, and something to try them on."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import plotly.graph_objects as go

from gaitcore.analyses import Analysis, analyses
from gaitcore.analyses.plan import Plan
from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.demo.activity import synthetic_day
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.shin import synthetic_shins
from gaitcore.demo.walking import synthetic_walk
from gaitcore.errors import InvalidValueError
from gaitcore.figures.fatigue import fatigue_plots
from gaitcore.figures.study import study_plots
from gaitcore.quality.checking import checked
from gaitcore.recording import Recording
from gaitcore.report import ReportOptions, save
from gaitcore.report.analysis import analysis_report
from gaitcore.report.fatigue import fatigue_report
from gaitcore.report.study import study_report
from gaitcore.results import Result, plain
from gaitcore.studies import Study
from gaitcore.symmetry import StepEdits
from gaitcore.symmetry.custom import Measure
from gaitcore.symmetry.result import GaitResult
from gaitcore.trends.fatigue import FatigueResult


def analyse(
    recording: Recording | Sequence[Recording],
    analysis: str | None = None,
    *,
    edits: StepEdits | None = None,
    measures: Sequence[Measure] = (),
    **settings: Any,
) -> Any:
    """Run the analysis that suits a recording, as `gaitcore report` and `gaitcore batch` choose it.

    Parameters
    ----------
    recording : Recording or sequence of Recording
        Several are pooled as overground trials.
    analysis : str, optional
        "symmetry", "walking", "trials", "activity", "peak-grf" or "filtering", to choose it yourself.
    edits : StepEdits, optional
        The sides that you name and the steps that you leave out, in running or walking.
    measures : sequence of Measure
        Your own, to be compared between the legs like the others, in running or walking.
    **settings
        Any of that analysis's settings, by name.

    Returns
    -------
    Result
        The one that the analysis's command gives.

    Examples
    --------
    >>> import gaitcore
    >>> result = gaitcore.analyse(gaitcore.sample_recording(asymmetry_pct=12), cutoff_hz=30)
    >>> result.gait, result.verdict.level
    ('running', 'unusual')
    """
    if isinstance(recording, list | tuple):
        recording, analysis = list(recording), analysis or "trials"
    else:
        recording = checked(recording)  # type: ignore[arg-type]
        analysis = analysis or Plan().analysis_for(recording).name
    result = Plan(analysis, settings).run(recording, {STEP_EDITS: plain(edits)} if edits else None, (), measures)[1]
    if measures and not isinstance(result, GaitResult):
        raise InvalidValueError(f"A measure takes steps of running or walking, which the {analysis} analysis lacks.")
    return result


def _analysis_of(result: Result) -> Analysis:
    for analysis in analyses().values():
        if type(result) is analysis.result:
            return analysis
    raise InvalidValueError(
        f"Expected the result of gaitcore.analyse or another analysis, not {type(result).__name__}."
    )


def plots(result: Result | Study, recording: Recording | None = None, *, units: str = "n") -> dict[str, go.Figure]:
    """The figures of a result.

    Parameters
    ----------
    result : Result or Study
        What an analysis returned.
    recording : Recording, optional
        The one that was analysed, which a day's timeline needs.
    units : {"n", "bw"}
        Whether forces are in newtons or in body weights.

    Returns
    -------
    dict of str to plotly.graph_objects.Figure
        By title, the most telling first.

    Examples
    --------
    >>> import gaitcore
    >>> figures = gaitcore.plots(gaitcore.analyse(gaitcore.sample_recording()), units="bw")
    >>> "Mean stance of each leg" in figures
    True
    """
    units = ReportOptions(units=units).units
    if isinstance(result, Study | FatigueResult):
        found = study_plots(result) if isinstance(result, Study) else fatigue_plots(result)
    else:
        found = _analysis_of(result).plots(result, recording, units)
    return {plot.title: go.Figure(plot.figure) for plot in found}


def write_report(
    result: Result | Study,
    path: str | Path,
    recording: Recording | None = None,
    *,
    units: str = "n",
    athlete: str | None = None,
    comment: str | None = None,
) -> Path:
    """Write a result's report, or its main figure.

    Parameters
    ----------
    result : Result or Study
        What an analysis returned.
    path : str or Path
        Its ending chooses the form: .pdf, .html, .xlsx or .csv for the report, and .svg or .png for the figure.
    recording : Recording, optional
        With it, the report covers the data's quality too.
    units : {"n", "bw"}
        Whether forces are in newtons or in body weights.
    athlete, comment : str, optional
        Printed at the top.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import gaitcore
    >>> run = gaitcore.sample_recording("running")
    >>> gaitcore.write_report(gaitcore.analyse(run), "run.csv", run, athlete="Runner 1").name
    'run.csv'
    """
    options = ReportOptions(units=units, comment=comment)
    if isinstance(result, Study):
        save(study_report(result, options), Path(path))
    elif isinstance(result, FatigueResult):
        save(fatigue_report(result, athlete or "", options), Path(path))
    else:
        save(analysis_report(_analysis_of(result), result, recording or (), options, athlete), Path(path))
    return Path(path)


def sample_recording(kind: str = "running", *, asymmetry_pct: float = 0.0, seed: int = 0) -> Recording:
    """A synthetic recording, to try an analysis on.

    Parameters
    ----------
    kind : {"running", "walking", "day", "shin"}
        A day is recorded in insoles, and a shin with an accelerometer.
    asymmetry_pct : float
        How much more force the right leg takes, in running.
    seed : int
        Each gives other steps.

    Returns
    -------
    Recording

    Examples
    --------
    >>> sample_recording("walking").main_channel.unit
    'N'
    """
    if asymmetry_pct and kind != "running":
        raise InvalidValueError('asymmetry_pct applies to the kind "running" alone.')
    makers = {
        "running": lambda: synthetic_run(Runner(force_asymmetry_pct=asymmetry_pct), seed=seed).recording,
        "walking": lambda: synthetic_walk(seed=seed).recording,
        "day": lambda: synthetic_day([("standing", 120), ("walking", 360), ("running", 180)], seed=seed).recording,
        "shin": lambda: synthetic_shins(seed=seed).recording,
    }
    if kind not in makers:
        raise InvalidValueError(f'There is no sample "{kind}". Choose from {", ".join(makers)}.')
    return makers[kind]()
