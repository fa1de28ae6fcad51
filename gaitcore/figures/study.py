"""A study's figures and worded tables."""

import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from gaitcore.figures.base import (
    NEUTRAL,
    SERIES_COLOURS,
    UNMEASURED,
    Figure,
    Plot,
    axis,
    band,
    figure,
    line,
    markers,
    shade,
    text,
)
from gaitcore.figures.parts import in_unit
from gaitcore.results import Table
from gaitcore.studies.design import COVARIATE, shown_unit
from gaitcore.studies.measures import BOTH, SIDES
from gaitcore.studies.result import Study, clearest, decimals_of, estimate_texts, p_text, per
from gaitcore.words import listed, number

_COLOURS = (*SERIES_COLOURS, "#56b4e9", "#d55e00", "#8c6d31", NEUTRAL)
_DASHES = ("solid", "dash", "dot", "dashdot")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up")
_MOST_PANELS = 6


def study_plots(study: Study, with_names: bool = True) -> list[Plot]:
    plots = [curves_plot(study)]
    for key in clearest(study)[:3]:
        plots += measure_plots(study, key, with_names)
    return plots


def measure_plots(study: Study, key: str, with_names: bool = True) -> list[Plot]:
    """Against each covariate, and then by cell."""
    scatters = [scatter_plot(study, key, name, with_names) for name in study.design.covariates]
    return [*scatters, *[points_plot(study, key, with_names)] * bool(study.design.effects or not scatters)]


def _own(study: Study, table: pd.DataFrame, key: str) -> pd.DataFrame:
    return table[(table["measure"] == key) & (table["side"] == study.settings.legs)]


def _title(study: Study, key: str) -> str:
    label, legs = study.measures[key].label, study.settings.legs
    return label if legs == BOTH else f"{label}: {SIDES[legs].lower()}"


def scatter_plot(study: Study, key: str, covariate: str, with_names: bool = True) -> Plot:
    """Each recording as measured, and each cell's line from the model."""
    design, own, column = study.design, _own(study, study.long, key), COVARIATE + covariate
    slopes = _own(study, study.slopes, key).query("covariate == @covariate").to_dict("records")
    unit, per_unit = shown_unit(covariate)
    own = own.assign(**{column: own[column] * per_unit})
    centre = own.drop_duplicates(["participant", "condition", *own.filter(like=COVARIATE)])[column].mean()
    traces = []
    for at, cell in enumerate(_own(study, study.cells, key).itertuples()):
        points = own[(own["group"] == cell.group) & (own["condition"] == cell.condition)]
        name, colour, x = text(design.cell_names[at]), _colour(study, at), points[column].to_numpy()
        look = at // len(design.conditions) % len(_DASHES)
        hover = {"text": list(map(text, points["participant"])), "hoverinfo": "text+x+y"} if with_names else {}
        shown = {"legendgroup": name, "showlegend": len(design.cells) > 1, "opacity": 0.8}
        traces.append(markers(x, points["value"].to_numpy(), name, colour, _SYMBOLS[look], 7, **shown, **hover))
        ends = np.array([points[column].min(), points[column].max()])
        fitted = cell.model_mean + slopes[0]["slope"] * (ends - centre) / per_unit
        traces.append(line(ends, fitted, name, colour, 2, _DASHES[look], legendgroup=name, showlegend=False))
    measure, level = study.measures[key], covariate.partition(": ")[2]
    ticks = {"tickvals": [0, 1], "ticktext": ["other", text(level)], "range": [-0.5, 1.5]} if level else {}
    if not level and len(own):
        ticks = {"range": (centre + 1.08 * (own[column].agg(["min", "max"]) - centre)).tolist()}
    x_axis = axis(text(in_unit(covariate.partition(": ")[0].capitalize(), unit)), **ticks)
    y_axis = axis(in_unit(measure.label, own["unit"].iloc[0] if len(own) else measure.unit))
    caption = ""
    if slopes and pd.notna(slopes[0]["slope"]):
        value, low, high = estimate_texts(measure, slopes[0])
        others = ", with the other covariates at their means" * (len(design.covariates) > 1)
        caption = f"Slope {value} {slopes[0]['unit']} {per(covariate)} (95 % CI {low} to {high}){others}."
    drawn = figure(traces, x_axis, y_axis, 210)
    return Plot(f"{_title(study, key)} against {covariate}", drawn, caption)


def _colour(study: Study, cell: int) -> str:
    """By condition where there are several, and the group then shows in the dashes or the place."""
    return _COLOURS[cell % len(study.design.conditions) if study.design.within else cell]


def curves_plot(study: Study) -> Plot:
    design, traces = study.design, []
    for at, (cell, own) in enumerate(study.curves.groupby(["group", "condition"], sort=False)):
        if not own["n"].iloc[0]:
            continue
        x, mean, sd = (own[name].to_numpy(dtype=float) for name in ("stance_pct", "mean_bw", "sd_bw"))
        name, colour = text(f"{design.cell_name(*cell)} (n = {own['n'].iloc[0]})"), _colour(study, at)
        dash = _DASHES[(at // len(design.conditions) if design.between else at) % len(_DASHES)]
        traces += [band(x, mean - sd, mean + sd, colour, legendgroup=name)] * bool(np.isfinite(sd).all())
        traces.append(line(x, mean, name, colour, 2, dash, legendgroup=name, showlegend=True))
    x_axis, y_axis = axis("Stance (%)", range=[0, 100]), axis("Vertical GRF (BW)", rangemode="tozero")
    # Each effect has a strip along the foot of the plot, which leaves the curves clear.
    effects = list(dict.fromkeys(study.clusters["effect"]))
    shapes = [
        shade(start, end, opacity=0.75)
        | {"y0": 0.05 * effects.index(effect), "y1": 0.05 * effects.index(effect) + 0.03}
        for effect, start, end in study.clusters[["effect", "start_pct", "end_pct"]].itertuples(index=False)
    ]
    of = " of both legs" * (study.settings.legs != BOTH) + ", not adjusted," * bool(design.covariates)
    caption = f"Mean and SD{of} over participants. {_clusters_text(study)}".strip()
    height = 230 + 30 * min(max(len(design.cells) - 2, 0), 8)  # on a phone the legend takes a line a cell
    return Plot("Stance curves", figure(traces, x_axis, y_axis, height, shapes=shapes), caption)


def _clusters_text(study: Study) -> str:
    if study.clusters.empty:
        return "They differ clearly nowhere in stance." * study.curves_tested
    said, both = [], study.design.within and study.design.between
    for effect, own in study.clusters.groupby("effect", sort=False):
        spans = listed(f"{start:.0f}–{end:.0f}" for start, end in zip(own["start_pct"], own["end_pct"], strict=True))
        said.append(f"{f'by {effect} ' * both}at {spans} %")
    return f"Grey bars{', from the bottom up,' * (len(said) > 1)} mark where they differ: {'; '.join(said)}."


def points_plot(study: Study, key: str, with_names: bool = True) -> Plot:
    """The people of the test, each joined across conditions."""
    design, measure = study.design, study.measures[key]
    own = _own(study, study.participants, key)
    wide = own.pivot(index=["group", "participant"], columns="condition", values="value")
    wide = wide.reindex(columns=design.conditions)
    traces, count = [], len(design.conditions)
    for at, group in enumerate(design.groups):
        people = wide[wide.index.get_level_values("group") == group]
        aside = np.random.default_rng(0).permutation(np.linspace(-0.12, 0.12, len(people)))
        x, y = at * count + np.arange(count) + aside[:, None], people.to_numpy()
        if design.within:
            joined = [np.pad(each, ((0, 0), (0, 1)), constant_values=np.nan).ravel() for each in (x, y)]
            traces.append(line(joined[0], joined[1], "", NEUTRAL, 0.7, opacity=0.6, hoverinfo="skip"))
        names = [text(name) for name in people.index.get_level_values("participant")] if with_names else None
        for column in range(count if len(people) else 0):
            cell, values = at * count + column, y[:, column]
            hover = {"text": names, "hoverinfo": "text+y"} if names else {"hoverinfo": "y"}
            traces.append(markers(x[:, column], values, "", _colour(study, cell), size=6, opacity=0.8, **hover))
            if not len(values := values[~np.isnan(values)]):
                continue
            margin = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values) if len(values) > 1 else 0
            beside = -0.27 if design.within and column == 0 else 0.27
            bar = {"error_y": {"array": [margin], "color": _colour(study, cell)}, "hoverinfo": "y"}
            traces.append(markers([cell + beside], [values.mean()], "", _colour(study, cell), "diamond", 9, **bar))
    ticks = ["<br>".join(map(text, textwrap.wrap(name, 12))) for name in design.cell_names]
    x_axis = axis(tickvals=list(range(len(ticks))), ticktext=ticks, range=[-0.5, len(ticks) - 0.5], showgrid=False)
    y_axis = axis(in_unit(measure.label, own["unit"].iloc[0] if len(own) else measure.unit))
    caption = (
        f"A point a participant{', not adjusted' * bool(design.covariates)}. Diamonds are means, with their 95 % "
        "confidence intervals."
    )
    # A margin that followed each measure's labels would have Plotly draw twice.
    margin = {"l": 72, "r": 12, "t": 30, "b": 44}
    drawn = figure(traces, x_axis, y_axis | UNMEASURED, 250, showlegend=False, margin=margin)
    return Plot(_title(study, key), drawn, caption, key="points")


def panels(study: Study, plot: Callable[[Study, str], Plot]) -> tuple[Figure, int]:
    """The measures that were asked for, or else the clearest, in one figure. Also gives its number of rows."""
    keys = clearest(study)
    keys = ([key for key in study.measures if key in keys] if study.settings.measures else keys)[:_MOST_PANELS]
    across = max(min(3 if len(study.design.cells) < 4 else 2 if len(study.design.cells) < 6 else 1, len(keys)), 1)
    down, traces, layout = max(-(-len(keys) // across), 1), [], dict[str, Any](showlegend=False)
    for at, key in enumerate(keys):
        panel, (row, column), suffix = plot(study, key).figure, divmod(at, across), str(at + 1) if at else ""
        placed = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} | ({"showlegend": False} if at else {})
        traces += [trace | placed for trace in panel["data"]]
        layout["showlegend"] = panel["layout"].get("showlegend", True)
        layout[f"xaxis{suffix}"] = panel["layout"]["xaxis"] | {"domain": (column / across, (column + 1) / across)}
        layout[f"yaxis{suffix}"] = panel["layout"]["yaxis"] | {"domain": (1 - (row + 1) / down, 1 - row / down)}
    return {"data": traces, "layout": layout}, down


def _estimate(study: Study, row: Any) -> str:
    value, low, high = estimate_texts(study.measures[row.measure], row._asdict())
    return "–" if pd.isna(row.ci_low) else f"{value} ({low} to {high})"


def _statistic(row: Any) -> str:
    if pd.isna(row.statistic):
        return "–"
    freedom = [f"{round(each, 1):g}" for each in (row.df, row.df_error) if pd.notna(each)]
    return f"{'F' if len(freedom) == 2 else 't'}({', '.join(freedom)}) {number(row.statistic, 2, signed=False)}"


def study_tables(study: Study) -> list[Table]:
    """The means and tests of the legs shown, in one table for two levels and else in two, and any slopes."""
    design, side, means = study.design, study.settings.legs, {}
    for (key, unit), own in study.cells[study.cells["side"] == side].groupby(["measure", "unit"], sort=False):
        decimals = decimals_of(study.measures[key], unit)
        cells = [
            " ± ".join(number(each, decimals, False) for each in (x.mean, x.sd)[: x.n or 1]) for x in own.itertuples()
        ]
        sizes = _own(study, study.participants, key).groupby("group")["participant"].nunique()
        counts = " + ".join(str(sizes.get(group, 0)) for group in design.groups)
        means[key] = [in_unit(study.measures[key].label, unit), counts, *cells]
    described, rows = ["Measure", "n", *design.cell_names], []
    corrected = ["Holm p"] if design.covariates else ["Holm p", "Rank p"]
    for row in study.tests[study.tests["side"] == side].itertuples():
        sizes = [
            number(row.effect_size, 2, signed=False),
            *map(p_text, [row.p_holm, row.rank_p_holm][: len(corrected)]),
        ]
        if design.is_pair:
            rows.append([*means[row.measure], _estimate(study, row), *sizes])
        else:
            rows.append([study.measures[row.measure].label, row.effect, _statistic(row), *sizes])
    slopes = [
        [in_unit(study.measures[x.measure].label, x.unit), per(x.covariate), _estimate(study, x), p_text(x.p_holm)]
        for x in study.slopes[study.slopes["side"] == side].itertuples()
    ]
    tested = "tests" + f" adjusted for {listed(design.adjusted_for)}" * bool(design.covariates)
    tables = [_table(f"{SIDES[side]}: slopes", ["Measure", "Change", "Slope (95 % CI)", "Holm p"], slopes, 2)]
    if design.is_pair:
        headings = [*described, _difference_heading(study), "dz" if design.within else "g", *corrected]
        tables.insert(0, _table(f"{SIDES[side]}: mean ± SD, and {tested}", headings, rows))
    else:
        tables.insert(
            0, _table(f"{SIDES[side]}: {tested}", ["Measure", "Effect", "Statistic", "η²p", *corrected], rows, 2)
        )
        tables.append(_table(f"{SIDES[side]}: mean ± SD", described, list(means.values())))
    return [each for each in tables if each.rows]


def _difference_heading(study: Study) -> str:
    return f"{'Adjusted difference' if study.design.covariates else 'Difference'} (95 % CI)"


def pair_table(study: Study, key: str) -> Table:
    own = _own(study, study.pairs, key).itertuples()
    rows = [[f"{x.second} minus {x.first}", _estimate(study, x), p_text(x.p_holm)] for x in own]
    return _table(f"{study.measures[key].label}, pair by pair", ["Pair", _difference_heading(study), "Holm p"], rows)


def reliability_table(study: Study) -> Table:
    rows = []
    for row in study.reliability[study.reliability["side"] == study.settings.legs].itertuples():
        measure = study.measures[row.measure]
        icc, low, high = (number(each, 2, signed=False) for each in (row.icc, row.icc_low, row.icc_high))
        errors = [number(each, decimals_of(measure, row.unit), signed=False) for each in (row.sem, row.sdc)]
        where = study.design.cell_name(row.group, row.condition)
        rows.append([in_unit(measure.label, row.unit), where, str(row.n), f"{icc} ({low} to {high})", *errors])
    headings = ["Measure", "In", "n", "ICC (95 % CI)", "SEM", "Smallest detectable change"]
    return _table("Test-retest reliability", headings, rows, 2)


def _table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]], first_number: int = 1) -> Table:
    return Table(title, headings, rows, range(first_number, len(headings)))
