"""The report of an analysis of a stored recording. It draws on the same result as the page."""

from gaitcore.analyses import Analysis
from gaitcore.report import Report, ReportOptions
from gaitcore.report import analysis as reporting
from gaitcore.settings import Settings
from gaitcore.workspace import recordings
from gaitcore.workspace.analysing import results
from gaitcore.workspace.scope import Workspace


def analysis_report(
    workspace: Workspace,
    analysis: Analysis,
    subject: results.Subject,
    settings: Settings,
    options: ReportOptions = ReportOptions(),
) -> Report:
    listed = results.recordings_of(workspace, analysis, subject)
    stored = listed[0]
    return reporting.analysis_report(
        analysis,
        results.result(workspace, analysis, subject, settings),
        [recordings.opened(workspace, each) for each in listed],
        options,
        athlete=stored.athlete.name if stored.athlete else None,
        file_names=[file["name"] for file in stored.files],
    )
