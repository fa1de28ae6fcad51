"""A table of steps while it is built: an array a column. pandas would take longer than the measuring does."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gaitcore.recording import Bools, Floats, Ints

Columns = dict[str, NDArray[Any]]
Steps = Columns | pd.DataFrame
"""For what also reads the table of a finished result."""

PEAK_MEASURES = (
    *("peak_force", "impulse", "impact_peak", "first_peak", "valley", "second_peak"),
    *("loading_rate", "peak_loading_rate", "vertical_stiffness", "leg_stiffness"),
)
"""Those that need the vertical force up to its top."""
FORCE_MEASURES = (*PEAK_MEASURES, "braking_peak", "propulsive_peak", "braking_impulse", "propulsive_impulse")
"""Those that a sensor's gain scales."""
CLOCK_MEASURES = ("step_time", "flight_time", "double_support", "step_length", "vertical_stiffness", "leg_stiffness")
"""Those that take a time from each foot, and so need both on one clock."""


def columns_of(table: pd.DataFrame) -> Columns:
    return {str(name): values.to_numpy() for name, values in table.items()}


def rows_of(steps: Columns, keep: Bools | Ints) -> Columns:
    return {name: values[keep] for name, values in steps.items()}


def stacked(tables: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def following(values: NDArray[Any]) -> Floats:
    """Each step's next value, which is NaN for the last."""
    return np.append(values, np.nan)[1:]


def step_times(steps: Columns, next_contact_s: Floats) -> Columns:
    """The measures of rhythm, the same in both gaits. `next_contact_s` is NaN where no sound step follows at once."""
    step_s = next_contact_s - steps["contact_s"]
    stride_s = step_s + following(step_s)
    return {
        "step_time_s": step_s,
        "stride_time_s": stride_s,
        "duty_factor": steps["contact_time_s"] / stride_s,
        "cadence_spm": 60 / step_s,
    }
