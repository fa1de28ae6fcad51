"""The report of an analysis of a stored recording. It draws on the same result as the page."""

from gaitcore.analyses import Analysis
from gaitcore.report import Report, ReportOptions
from gaitcore.report import analysis as reporting
from gaitcore.settings import Settings
from gaitcore.workspace import recordings, results
from gaitcore.workspace.scope import Workspace


def analysis_report(
    workspace: Workspace,
    analysis: Analysis,
    recording_id: str,
    settings: Settings,
    options: ReportOptions = ReportOptions(),
) -> Report:
    stored = recordings.get(workspace, recording_id)
    return reporting.analysis_report(
        analysis,
        results.result(workspace, analysis, recording_id, settings),
        recordings.load(workspace, recording_id),
        options,
        athlete=stored.athlete.name if stored.athlete else None,
        file_names=[file["name"] for file in stored.files],
    )
