"""Charry and colleagues' figures 5 to 12 and table II, drawn from the user's own athletes."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.analyses.peak_grf.figures import MOST_POINTS, grouped_bars
from gaitcore.figures.base import LEG_COLOURS, NEUTRAL, SERIES_COLOURS, Figure, Plot, axis, figure, line, markers, text
from gaitcore.results import Table
from gaitcore.speeds import speed_number, speed_unit
from gaitcore.tibia.models import EVENT_NAMES, charry_peak_n, log_term
from gaitcore.tibia.paper import FORMS, CharryFits
from gaitcore.tibia.settings import EVENTS
from gaitcore.words import number

_COLOURS = (*SERIES_COLOURS, *LEG_COLOURS, NEUTRAL)
_SYMBOLS = ("circle", "diamond", "square", "x", "triangle-up")
_MOST_NAMED = 8


def paper_plots(fits: CharryFits) -> list[Plot]:
    name = EVENT_NAMES[fits.event]
    return [
        Plot(
            f"Force against {name}",
            _scatter_figure(fits, "own"),
            "Figures 5 to 7 of the paper. Each athlete has a logarithmic fit (solid) and a linear one (dashed).",
            key="fits",
        ),
        Plot(
            "The fit with body mass",
            _scatter_figure(fits, "log_mass"),
            "Figure 11. One model is fitted to everyone, and each curve is that model at an athlete's mass.",
            key="with_mass",
        ),
        *(
            Plot(
                f"{part.capitalize()} against body mass",
                _mass_figure(fits, part),
                f"Figure 8. Each dot is the {part} of an athlete's own logarithmic fit, which needs several speeds.",
                key=part,
            )
            for part in ("slope", "offset")
        ),
        *(
            Plot(f"Error by speed: {FORMS[form][0].lower()}", _error_figure(fits, form), caption, key=form)
            for form, caption in (
                ("linear", "Figure 9. One straight line is fitted to everyone."),
                ("log", "Figure 10. One logarithm is fitted to everyone, whatever their mass."),
                ("log_mass", "Figure 12. The logarithm's slope and offset both follow body mass."),
                ("mass", "Not in the paper: one multiple of body weight, which is the guess to beat."),
            )
        ),
    ]


def _scatter_figure(fits: CharryFits, form: str) -> Figure:
    own_fits, traces = fits.events[fits.events["event"] == fits.event].set_index("athlete"), []
    looks = zip(fits.strides.groupby("athlete"), cycle(_COLOURS), cycle(_SYMBOLS))
    for (athlete, own), colour, symbol in looks:
        size_g, name, fit = own[f"{fits.event}_g"].to_numpy(), text(str(athlete)), own_fits.loc[athlete]
        x, some = np.linspace(size_g.min(), size_g.max(), 40), slice(None, None, len(fits.strides) // MOST_POINTS + 1)
        quiet: dict[str, Any] = {"showlegend": False, "legendgroup": name, "hoverinfo": "skip"}
        traces.append(
            markers(size_g[some], own["measured_n"].to_numpy()[some], name, colour, symbol, 4, legendgroup=name)
        )
        if form == "own":
            traces.append(line(x, fit["log_slope_n"] * log_term(x) + fit["log_offset_n"], name, colour, 2, **quiet))
            traces.append(line(x, fit["linear_slope_n"] * x + fit["linear_offset_n"], name, colour, 1, "dash", **quiet))
        else:
            terms = np.column_stack(FORMS[form][1](x, np.full(len(x), fit["mass_kg"])))
            traces.append(line(x, terms @ fits.coefficients[form], name, colour, 2, **quiet))
    titles = axis(f"{EVENTS[fits.event]}, in g"), axis("Measured peak force (N)")
    return figure(traces, *titles, showlegend=len(own_fits) <= _MOST_NAMED)


def _mass_figure(fits: CharryFits, part: str) -> Figure:
    own = fits.events[fits.events["event"] == fits.event]
    mass_kg, names = own["mass_kg"].to_numpy(), [text(each) for each in own["athlete"]]
    ends = np.array([mass_kg.min() - 2, mass_kg.max() + 2])
    traces = [markers(mass_kg, own[f"log_{part}_n"].to_numpy(), "Athletes", _COLOURS[0], hovertext=names)]
    if np.ptp(mass_kg) > 1:
        per_kg, at_zero = fits.coefficients["log_mass"][slice(2) if part == "slope" else slice(2, 4)]
        traces.append(line(ends, per_kg * ends + at_zero, "Fitted here", _COLOURS[0]))
    if fits.event == "mp":
        offset, at_1_g = (charry_peak_n(size_g, ends) for size_g in (0, 1))
        traces.append(line(ends, at_1_g - offset if part == "slope" else offset, "As published", NEUTRAL, dash="dash"))
    return figure(traces, axis("Body mass (kg)"), axis(f"{part.capitalize()} (N)"), height=260, showlegend=True)


def _error_figure(fits: CharryFits, form: str) -> Figure:
    """A bar for each athlete, as in the paper; with many athletes, one for each leg."""
    who = "athlete" if fits.strides["athlete"].nunique() <= _MOST_NAMED else "side"
    errors = fits.errors_by("speed_m_s", who)
    table = errors[form].unstack()
    speeds = ["Not given" if pd.isna(each) else speed_number(each) for each in table.index]
    series = [(text(str(name)) or "Shin", colour, table[name].tolist()) for name, colour in zip(table, cycle(_COLOURS))]
    shown = grouped_bars(speeds, series, f"Speed ({speed_unit()})", "RMSE (N)")
    shown["layout"]["yaxis"]["range"] = [0, 1.05 * errors[list(FORMS)].max(axis=None)]
    return shown


def paper_tables(fits: CharryFits) -> list[Table]:
    by_leg = fits.errors_by("side")
    legs = [leg for leg in ("left", "right") if leg in by_leg.index and len(by_leg) > 1]
    errors = [
        [
            row["label"],
            *(
                number(each, 0, False)
                for each in (row["rmse_n"], *by_leg.loc[legs, row["fit"]], row["left_out_rmse_n"])
            ),
        ]
        for row in fits.errors.to_dict("records")
    ]
    headings = ["Fit", "On its own strides", *(f"{leg.capitalize()} leg" for leg in legs), "On a new athlete"]
    speeds = fits.strides.groupby("athlete")["speed_m_s"].nunique()
    correlations = [
        [
            str(athlete),
            str(speeds[athlete] or "–"),
            *(
                f"{number(log, 2, False)} ({number(linear, 2, False)})"
                for log, linear in own[["log_r", "linear_r"]].to_numpy()
            ),
        ]
        for athlete, own in fits.events.groupby("athlete")
    ]
    return [
        Table(
            f"RMSE of each fit to {EVENT_NAMES[fits.event]}, in newtons",
            headings,
            errors,
            range(1, len(headings)),
            key="errors",
        ),
        Table(
            "Correlation with measured force",
            ["Athlete", "Speeds", *EVENTS.values()],
            correlations,
            range(1, 6),
            key="correlations",
        ),
    ]
