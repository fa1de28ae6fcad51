"""The measures of a running step."""

from dataclasses import replace

from gaitcore.symmetry import metrics as shared
from gaitcore.symmetry.metrics import Metric, Reference, force_metric, rate_metric, time_metric


def _stiffness(key: str, label: str, definition: str) -> Metric:
    return Metric(key, f"{key}_n_m", label, "kN/m", definition, decimals=1, scale=0.001)


METRICS = (
    *shared.primary_metrics(
        "The active peak: the greatest vertical ground reaction force (GRF) after 30 % of stance.", "Contact time"
    ),
    time_metric("flight_time", "Flight time", "From this foot's toe-off to the other's contact."),
    replace(shared.STEP_TIME, allowance=1.25),
    shared.STRIDE_TIME,
    shared.DUTY_FACTOR,
    shared.CADENCE,
    force_metric(
        "impact_peak",
        "Impact peak",
        "A peak in the first 30 % of stance; given when 70 % of each leg's steps have one.",
    ),
    rate_metric(
        "loading_rate",
        "Average loading rate",
        "Slope from 20 to 80 % of the rise to the impact peak, or without one to the end of the steepest rise.",
    ),
    rate_metric("peak_loading_rate", "Peak loading rate", "The steepest slope of the landing."),
    _stiffness(
        "vertical_stiffness",
        "Vertical stiffness",
        "Peak force over the drop of the centre of mass, from double integration.",
    ),
    _stiffness(
        "leg_stiffness",
        "Leg stiffness",
        "Peak force over the compression of a spring leg, 0.53 of height long. Needs speed and height.",
    ),
    *shared.FORE_AFT,
)

RUNNING = Reference(
    METRICS,
    people="healthy runners",
    origin=(
        "Default limits come from {recordings} recordings of {people} healthy runners at 2.5 to 4.5 m/s "
        "(data of Fukuchi, Fukuchi and Duarte 2017), and for fore-aft force from another lab's (Hamner and Delp 2013)."
    ),
    speeds_m_s=(2.5, 4.5),
    key="running",
    label="Running",
    gait="running",
    cites=("fukuchi", "hamner"),
).fitted()
