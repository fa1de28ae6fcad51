"""Find the running stances in one force channel."""

from dataclasses import dataclass

import numpy as np

from gaitcore.recording import Channel, Floats
from gaitcore.running.settings import RunningSettings
from gaitcore.signals.contacts import Contacts, contacts_around, find_contacts
from gaitcore.signals.flight import flight_baseline, lasts_like_running
from gaitcore.signals.smoothing import lowpass
from gaitcore.signals.windows import crossing


@dataclass(frozen=True, eq=False)
class Stances:
    """The whole stances of one channel. Positions are in samples.

    `edges` lie at Halabi's threshold and place the cuts. `contact` and `toe_off` lie at the event
    threshold, between samples. `untimed` counts stances that never fell below the event threshold.
    """

    raw: Channel
    smooth_n: Floats
    baseline_n: Floats
    edges: Contacts
    contact: Floats
    toe_off: Floats
    untimed: int

    def __len__(self) -> int:
        return len(self.contact)

    def seconds(self, positions: Floats) -> Floats:
        return self.raw.start_s + positions / self.raw.rate_hz


def find_stances(force: Channel, settings: RunningSettings) -> Stances:
    """Smooth, zero and threshold a force as Halabi et al. do.

    Their threshold, 5 % of the smallest peak, is about 80 N and would shorten contact time. So it only
    separates the steps, and events are timed on a threshold of their own. Removing drift is our addition.
    """
    smooth = lowpass(force, settings.cutoff_hz)
    drift = flight_baseline(smooth, force.rate_hz)
    baseline = drift if drift is not None and settings.remove_drift else np.zeros(len(smooth))
    smooth = smooth - baseline

    edges = find_contacts(smooth, force.rate_hz, settings.split_threshold_pct / 100)
    edges = edges[lasts_like_running(edges, force.rate_hz) & (drift is not None)]
    events = contacts_around(smooth, edges.peaks, settings.threshold_n)
    events = events[lasts_like_running(events, force.rate_hz)]
    timed = np.isin(edges.peaks, events.peaks)
    return Stances(
        force,
        smooth,
        baseline,
        edges[timed],
        crossing(smooth, events.starts - 1, settings.threshold_n),
        crossing(smooth, events.stops - 1, settings.threshold_n),
        untimed=int((~timed).sum()),
    )
