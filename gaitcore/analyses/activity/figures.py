"""Figures of an activity result: its load, its peaks, and the comb behind its labels."""

import numpy as np

from gaitcore.activity.explain import Moment
from gaitcore.activity.load import cumulative_load
from gaitcore.activity.result import PEAK_BIN_BW, ActivityResult
from gaitcore.activity.wording import foot_name, load_text
from gaitcore.analyses.activity.timeline import ACTIVITY_COLOURS, time_axis, timeline_figure
from gaitcore.figures.base import LEG_DASHES, NEUTRAL, Figure, Plot, axis, figure, line, markers, shade, translucent
from gaitcore.figures.parts import leg_colour
from gaitcore.recording import Recording
from gaitcore.steps.classifier.labels import ACTIVITIES, SHOWN_ORDER
from gaitcore.steps.classifier.strides import ASSUMED_WEIGHT_N

_LOAD_POINTS = 600
_SYMBOLS = {"running": "triangle-up", "walking": "circle", "standing": "square", "other": "x", "no data": "cross"}


def load_figure(result: ActivityResult) -> Figure:
    """Each foot's load as it builds up. In a recording of several days it starts again with each."""
    traces = []
    curves = cumulative_load(result.counted_cycles, result.load_edges_s, result.settings, _LOAD_POINTS)
    # The first foot's line is wider, since the second's often lies on top of it.
    for foot, width in zip(result.feet, (4, 2), strict=False):
        own, colour = curves[curves["foot"] == foot], leg_colour(foot)
        time_s, name = own["time_s"].to_numpy(), foot_name(foot)
        plain, saturating = (own[column].to_numpy().round(3) for column in ("daily_load_stimulus", "edls_style"))
        traces.append(line(time_s, plain, name, colour, width, legendgroup=foot))
        traces.append(line(time_s, saturating, f"{name}, eDLS", colour, 1.5, "dot", legendgroup=foot, showlegend=False))
    return figure(
        traces,
        time_axis(result, 0, result.duration_s, 4, fixedrange=True, hoverformat=".0f"),
        axis("Load stimulus", fixedrange=True, rangemode="tozero", hoverformat=".2f"),
        hovermode="x",
    )


def peaks_figure(result: ActivityResult, units: str = "n") -> Figure:
    """How many loading cycles peaked at each height, with the feet side by side."""
    scale, unit = (1.0, "BW") if units == "bw" else (result.weight_n or 1.0, "N")
    width = 0.9 * PEAK_BIN_BW / len(result.feet)
    traces = []
    for index, foot in enumerate(result.feet):
        counts = result.peak_loads[result.peak_loads["foot"] == foot].groupby("from_bw")["cycles"].sum()
        lows = counts.index.to_numpy()
        traces.append(
            {
                "type": "bar",
                "name": foot_name(foot),
                "x": (lows + 0.05 * PEAK_BIN_BW + (index + 0.5) * width) * scale,
                "y": counts.to_numpy(),
                "width": width * scale,
                "marker": {"color": leg_colour(foot)},
                "hovertext": [f"{low * scale:.4g} to {(low + PEAK_BIN_BW) * scale:.4g} {unit}" for low in lows],
                "hovertemplate": "%{hovertext}: %{y} cycles",
            }
        )
    x = axis(f"Peak force ({unit})", fixedrange=True, rangemode="tozero")
    return figure(traces, x, axis("Loading cycles", fixedrange=True), barmode="overlay", showlegend=True)


def _magnitude_title(result: ActivityResult, what: str) -> str:
    return f"{what} (BW, {'RMS' if result.settings.as_published else 'amplitude'})"


def bands_figure(result: ActivityResult, chosen: Moment | None = None) -> Figure:
    """An even sample of the windows by frequency and magnitude, under the bands of walking and running."""
    settings, windows = result.settings, result.windows
    codes, traces, shapes = result.labelling.at(windows["time_s"]), [], []
    for code in reversed(SHOWN_ORDER):
        own, name = windows[codes == code], ACTIVITIES[code]
        if len(own):
            magnitude_bw = own["magnitude_n"] / (result.weight_n or ASSUMED_WEIGHT_N)
            more = {"customdata": own["time_s"].tolist(), "opacity": 0.55, "legendrank": SHOWN_ORDER.index(code)}
            more["hovertemplate"] = "%{x:.2f} Hz, %{y:.2f} BW at %{customdata:.1f} s"
            place = own["frequency_hz"].round(3), magnitude_bw.round(3)
            traces.append(markers(*place, name.capitalize(), ACTIVITY_COLOURS[name], _SYMBOLS[name], 5, **more))
    for gait in ("walking", "running"):
        colour = ACTIVITY_COLOURS[gait]
        for band, dash in {settings.band_in_force(gait): "dot", settings.band(gait): "solid"}.items():
            fill = translucent(colour, 0.1 if dash == "solid" else 0)
            corners = dict(zip(("x0", "x1", "y0", "y1"), band, strict=True))
            style = {"line": {"color": colour, "width": 1.5, "dash": dash}, "fillcolor": fill, "layer": "below"}
            shapes.append({"type": "rect", **corners, **style})
    if chosen is not None and chosen.feet:
        here = [each.frequency_hz for each in chosen.feet], [each.magnitude_bw for each in chosen.feet]
        ring = markers(*here, "This moment", NEUTRAL, "circle-open", 16, hoverinfo="skip")
        traces.append(ring | {"marker": ring["marker"] | {"line": {"width": 3}}})
    highest_hz = max(settings.running_high_hz, settings.walking_high_hz) + 0.5
    drawn = figure(
        traces,
        axis("Peak frequency (Hz)", range=[0, highest_hz]),
        axis(_magnitude_title(result, "Magnitude"), rangemode="tozero"),
        height=360,
        shapes=shapes,
        showlegend=True,
    )
    drawn["layout"]["legend"]["itemsizing"] = "constant"
    return drawn


def spectrum_figure(result: ActivityResult, chosen: Moment) -> Figure:
    """A window's spectrum under each foot, with the bands of that foot's comb."""
    settings, traces, shapes = result.settings, [], []
    harmonics = np.arange(1, settings.harmonics + 1)
    for index, each in enumerate(chosen.feet):
        colour, half_hz = leg_colour(each.foot), settings.half_width_hz
        traces.append(line(chosen.bins_hz, each.spectrum_bw, foot_name(each.foot), colour, 1.5, LEG_DASHES[index]))
        shapes += [shade(at - half_hz, at + half_hz, colour, 0.13) for at in (harmonics * each.frequency_hz).tolist()]
    top_hz = max((each.frequency_hz for each in chosen.feet), default=1.0) * (settings.harmonics + 0.7)
    return figure(
        traces,
        axis("Frequency (Hz)", range=[0, min(max(top_hz, 4), chosen.bins_hz[-1])], fixedrange=True),
        axis(_magnitude_title(result, "Force"), fixedrange=True, rangemode="tozero", hoverformat=".3f"),
        height=360,
        shapes=shapes,
        hovermode="x",
        showlegend=True,
    )


def plots(result: ActivityResult, recording: Recording | None, units: str) -> list[Plot]:
    loads = [
        Plot(
            "Cumulative load",
            load_figure(result),
            f"Dotted is the eDLS-style value. {load_text(result.settings)}",
            key="cumulative_load",
        ),
        Plot(
            "Peak loads", peaks_figure(result, units), "Every loading cycle counts, in gait or not.", key="peak_loads"
        ),
    ]
    return [
        *([Plot("The day", timeline_figure(result, recording, units), key="day")] if recording else []),
        *(loads if result.weight_n else []),
        Plot(
            "Frequency against magnitude",
            bands_figure(result),
            "A sample of the windows. Boxes are the bands.",
            key="bands",
        ),
    ]
