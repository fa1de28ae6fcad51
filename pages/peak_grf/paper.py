"""The paper's fits and errors, over every athlete and speed of the team that has measured force."""

from dash import Output, html

from components.analysis_page import View
from components.cards import card, two_abreast
from components.graphs import graph
from components.page import Component
from components.tables import worded_table
from gaitcore.analyses.peak_grf.paper import paper_plots, paper_tables
from gaitcore.tibia import PeakForceSettings, fit_charry
from gaitcore.words import counted
from gaitcore.workspace.analysing import shin_trials
from pages.peak_grf.frame import page

_EXPLAINED = {
    "errors": "The paper gives the error on the strides that it fitted: 106 to 162 N for MP. The error on a new "
    "athlete leaves each athlete out of the fit in turn, and needs four.",
    "correlations": "Table II of the paper: the correlation of each athlete's logarithmic fit, with that of the linear "
    "one in brackets. The paper found 0.95 to 0.96 for MP, from a walk to a sprint. At one speed, expect far less.",
}


@page.draws(Output(page.id("paper"), "children"))
def show_paper(view: View) -> list[Component]:
    trials = shin_trials.with_force(view.workspace, PeakForceSettings(cutoff_hz=view.settings.cutoff_hz))
    if not trials:
        said = "No shin recording has measured force yet. Add it on the Calibration tab, at several speeds if you can."
        return [html.P(said, className="banner")]
    fits = fit_charry(trials, view.display.paper_event)
    athletes, speeds = fits.strides[["athlete", "speed_m_s"]].nunique()
    basis = f"{counted(len(fits.strides), 'stride')} with measured force, from {counted(len(trials), 'recording')}"
    plots = [card(each.title, graph(shown=each.figure), explained=each.caption) for each in paper_plots(fits)]
    return [
        html.P(f"{basis} of {counted(athletes, 'athlete')} at {counted(speeds, 'known speed')}.", className="muted"),
        *(card(each.title, worded_table(each), explained=_EXPLAINED[each.key]) for each in paper_tables(fits)),
        *two_abreast(plots),
    ]
