"""What a filter does to the steps of a vertical force."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitcore.recording import Channel, Floats, Quantity
from gaitcore.signals.gaps import bridged
from gaitcore.signals.windows import sample_at
from gaitcore.steps.contacts import LONGEST_CONTACT_S, RUNNING_CONTACT_S
from gaitcore.steps.measures import IMPACT_IN_SHARE_OF_STEPS, loading_rates, measure_forces, measure_rise
from gaitcore.steps.settings import THRESHOLD_N
from gaitcore.steps.stances import Stances, find_stances, stances_at
from gaitcore.steps.zeroing import flight_or, resting_baseline

MEASURES = ("impact_peak_n", "peak_n", "loading_rate_n_s", "contact_time_s")
_FEWEST_TO_AVERAGE = 5


@dataclass(frozen=True, eq=False)
class Steps:
    """The steps of a channel, found once so that every filter is measured on the same ones.

    `rise_s` is the usual time from contact to the impact peak, or None when most steps have none.
    """

    stances: Stances
    is_running: bool
    rise_s: float | None

    def __len__(self) -> int:
        return len(self.stances)

    @property
    def first_s(self) -> float:
        return float(self.stances.seconds(self.stances.contact)[0])

    @property
    def weight_n(self) -> float | None:
        """Mean force over the steps, when both feet run on this one channel."""
        step_s = np.diff(self.stances.seconds(self.stances.contact))
        if not self.is_running or len(step_s) < _FEWEST_TO_AVERAGE or np.median(step_s) > 0.5:
            return None
        return float(
            measure_forces(self.stances)["impulse_ns"].mean() / step_s[step_s < 1.5 * np.median(step_s)].mean()
        )


def find_steps(channel: Channel) -> Steps | None:
    """None unless the channel is a vertical force that falls to zero between contacts."""
    if channel.quantity != Quantity.VERTICAL_FORCE or len(channel) < 3:
        return None
    found = find_stances(replace(channel, filtered=None), flight_or(resting_baseline))
    found = replace(found, raw=channel).lasting(RUNNING_CONTACT_S[0], LONGEST_CONTACT_S)
    if not len(found):
        return None
    # A recording may hold both gaits, whose peaks mean different things. The commoner one is measured.
    is_running = bool(np.median(found.durations_s) <= RUNNING_CONTACT_S[1])
    stances = found[(found.durations_s <= RUNNING_CONTACT_S[1]) == is_running]
    rise_s = measure_forces(stances)["impact_s"] - stances.seconds(stances.contact)
    has_impact = np.isfinite(rise_s).mean() >= IMPACT_IN_SHARE_OF_STEPS
    return Steps(stances, is_running, float(np.nanmedian(rise_s)) if has_impact else None)


def measure(steps: Steps, values: Floats) -> pd.DataFrame:
    """`MEASURES` of each step in one version of the signal. NaN where a step has lost its impact peak or its flight."""
    found, table = steps.stances, pd.DataFrame(np.nan, range(len(steps)), MEASURES)
    force = bridged(found.raw.with_values(values)) - found.baseline_n
    again = stances_at(found.raw, force, found.baseline_n, found.edges.peaks, THRESHOLD_N)
    rows = np.searchsorted(found.edges.peaks, again.edges.peaks)
    stretch = again.durations_s / found.durations_s[rows]
    kept = again.edges.whole & (stretch > 0.5) & (stretch < 1.8)
    if not kept.any():
        return table
    stances = again[kept]
    own = measure_forces(stances) | {"contact_time_s": (stances.toe_off - stances.contact) / found.raw.rate_hz}
    own |= measure_rise(stances)
    if steps.rise_s is None:
        own["impact_peak_n"][:] = np.nan
        rise_end_s = own["rise_end_s"]
    else:
        usual_s = stances.seconds(stances.contact) + np.minimum(own["contact_time_s"] / 2, steps.rise_s)
        rise_end_s = np.where(np.isnan(own["impact_s"]), usual_s, own["impact_s"])
    own["loading_rate_n_s"] = loading_rates(stances, rise_end_s)
    table.iloc[rows[kept]] = np.column_stack([own[name] for name in MEASURES])
    return table


def repeating_pct(steps: Steps, removed: Floats) -> float | None:
    """How much of what a filter removed comes back with every step, as a share of the peak force.

    Noise cancels in the mean over steps that are lined up at contact, and real signal does not. This is the
    largest size of that mean, less three standard errors.
    """
    found = steps.stances
    offsets = np.arange(-int(0.03 * found.raw.rate_hz), int(np.median(found.toe_off - found.contact)))
    rows = sample_at(removed, (found.contact[:, None] + offsets).clip(0, len(removed) - 1))
    rows = rows[~np.isnan(rows).any(axis=1)]
    if len(rows) < _FEWEST_TO_AVERAGE:
        return None
    sure = np.abs(rows.mean(axis=0)) - 3 * rows.std(axis=0, ddof=1) / np.sqrt(len(rows))
    return float(100 * sure.max(initial=0) / found.smooth_n[found.edges.peaks].mean())


def burst_pct(values: Floats, removed: Floats, noise: float) -> float:
    """The most that a filter removed at any moment, less six deviations of noise, as a share of the signal's range."""
    sizes, reach = np.abs(removed[~np.isnan(removed)]), np.nanmax(values) - np.nanmin(values)
    # What is removed most of the time is noise too, even if it is not white.
    beyond = sizes.max() - 6 * max(noise, 1.5 * float(np.median(sizes)))
    return float(100 * beyond / reach) if beyond > 0 and reach > 1e-10 * np.nanmax(np.abs(values)) else 0.0
