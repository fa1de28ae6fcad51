"""What a filter does to the steps of a vertical force."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitcore.recording import Channel, Floats, Quantity
from gaitcore.running.forces import NO_IMPACT_SHARE, measure_forces, measure_loading
from gaitcore.running.stances import Stances
from gaitcore.signals.contacts import RUNNING_CONTACT_S, Contacts, contacts_around, find_peaks
from gaitcore.signals.flight import flight_baseline
from gaitcore.signals.gaps import bridged
from gaitcore.signals.smoothing import lowpass
from gaitcore.signals.windows import crossing, sample_at

THRESHOLD_N = 50.0
FINDING_HZ = 40.0
MEASURES = ("impact_peak_n", "peak_n", "loading_rate_n_s", "contact_time_s")
_LONGEST_CONTACT_S = 2.5
_IMPACT_IN_SHARE_OF_STEPS = 0.7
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
    smooth = lowpass(replace(channel, filtered=None), FINDING_HZ)
    baseline = flight_baseline(smooth, channel.rate_hz)
    if baseline is None:
        low, high = np.nanpercentile(smooth, [2, 99])
        if abs(low) >= 0.3 * (high - low):
            return None
        baseline = np.full(len(smooth), np.median(smooth[smooth <= low + 0.03 * (high - low)]))
    force = smooth - baseline
    contacts = contacts_around(force, find_peaks(force, channel.rate_hz), THRESHOLD_N)
    seconds = (contacts.stops - contacts.starts) / channel.rate_hz
    usable = contacts.whole & (seconds >= RUNNING_CONTACT_S[0]) & (seconds <= _LONGEST_CONTACT_S)
    if not usable.any():
        return None
    # A recording may hold both gaits, whose peaks mean different things. The commoner one is measured.
    is_running = bool(np.median(seconds[usable]) <= RUNNING_CONTACT_S[1])
    stances = _stances(channel, force, baseline, contacts[usable & ((seconds <= RUNNING_CONTACT_S[1]) == is_running)])
    rise_s = measure_forces(stances)["impact_s"] - stances.seconds(stances.contact)
    return Steps(stances, is_running, rise_s.median() if rise_s.notna().mean() >= _IMPACT_IN_SHARE_OF_STEPS else None)


def _stances(channel: Channel, force: Floats, baseline: Floats, contacts: Contacts) -> Stances:
    contact, toe_off = (crossing(force, edge - 1, THRESHOLD_N) for edge in (contacts.starts, contacts.stops))
    return Stances(channel, force, baseline, contacts, contact, toe_off, untimed=0)


def measure(steps: Steps, values: Floats) -> pd.DataFrame:
    """`MEASURES` of each step in one version of the signal. NaN where a step has lost its impact peak or its flight."""
    found, table = steps.stances, pd.DataFrame(np.nan, range(len(steps)), MEASURES)
    force = bridged(found.raw.with_values(values)) - found.baseline_n
    contacts = contacts_around(force, found.edges.peaks, THRESHOLD_N)
    rows = np.searchsorted(found.edges.peaks, contacts.peaks)
    stretch = (contacts.stops - contacts.starts) / (found.edges.stops - found.edges.starts)[rows]
    kept = contacts.whole & (stretch > 0.5) & (stretch < 1.8)
    if not kept.any():
        return table
    stances = _stances(found.raw, force, found.baseline_n, contacts[kept])
    own = measure_forces(stances).assign(contact_time_s=(stances.toe_off - stances.contact) / found.raw.rate_hz)
    contact_s = stances.seconds(stances.contact)
    if steps.rise_s is None:
        own["impact_peak_n"] = np.nan
        rise_end_s = contact_s + NO_IMPACT_SHARE * own["contact_time_s"]
    else:
        rise_end_s = own["impact_s"].fillna(contact_s + own["contact_time_s"].div(2).clip(upper=steps.rise_s))
    table.loc[rows[kept]] = own.join(measure_loading(stances, rise_end_s.to_numpy()))[list(MEASURES)].to_numpy()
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
