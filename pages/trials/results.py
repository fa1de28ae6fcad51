"""The verdict, figures and measures of the pooled trials."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html, no_update
from dash.exceptions import PreventUpdate

from components.callbacks import callback
from components.cards import headline, key_figures
from components.feedback import warning_list
from components.tables import simple_table
from gaitcore.errors import GaitcoreError
from gaitcore.figures.asymmetry import asymmetry_figure
from gaitcore.figures.symmetry import curves_figure
from gaitcore.figures.trials import contacts_figure, pooled_measure_rows
from gaitcore.results import VERDICT_TONES
from gaitcore.workspace import Role
from pages.trials.contacts import contact_editor, feet_url
from pages.trials.frame import REVISION, VIEW, View


@callback(
    Output("trials-top", "children"),
    Output("trials-contacts", "children"),
    Output("trials-compared", "hidden"),
    Output("trials-rest", "hidden"),
    Output("trials-asymmetry", "figure"),
    Output("trials-overlay", "figure"),
    Output("trials-curves", "figure"),
    Output("trials-measures", "children"),
    Output("trials-methods", "children"),
    Input(VIEW, "data"),
    Input(REVISION, "data"),
    needs=Role.VIEWER,
)
def show_result(values: Mapping[str, Any] | None, _revision: Any) -> tuple[Any, ...]:
    if not values:
        raise PreventUpdate
    try:
        view = View.parse(values)
        result = view.result
    except GaitcoreError as error:
        return headline(str(error), "unsure", "This cannot be analysed"), [], True, True, *[no_update] * 5
    tone, label = VERDICT_TONES[result.verdict.level]
    compared = min(result.comparison.counts) > 0
    skipped = [f"“{view.listed[number - 1].name}” {reason}." for number, reason in result.skipped]
    below = [html.P(result.sides.explanation, className="muted")]
    if feet := feet_url(view.listed[0]):
        below.append(dmc.Anchor("See each foot's force and centre of pressure", href=feet, size="sm"))
    top = [
        headline(result.headline, tone, label, *below),
        *([key_figures(result.key_figures(view.units))] if compared else []),
        warning_list([*result.warnings, *skipped]),
    ]
    return (
        top,
        contact_editor(view),
        not compared,
        False,
        asymmetry_figure(result.comparison, view.settings.index),
        contacts_figure(result, view.units),
        curves_figure(result, view.units),
        simple_table(*pooled_measure_rows(result, view.units), "All measures", numbers=range(1, 6)),
        result.methods_text,
    )
