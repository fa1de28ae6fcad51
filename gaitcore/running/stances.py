"""Running stances as Halabi et al. find them, and where there is no flat flight to find them by."""

from dataclasses import dataclass, replace

import numpy as np

from gaitcore.notices import Notice, notice
from gaitcore.quality.edges import LANDING, TIMED
from gaitcore.recording import Bools, Channel, Floats
from gaitcore.running.settings import RunningSettings
from gaitcore.signals.smoothing import is_smoothed, lowpass
from gaitcore.steps.contacts import RUNNING_CONTACT_S, find_contacts
from gaitcore.steps.settings import CUTOFF_HZ
from gaitcore.steps.stances import Stances, stances_at
from gaitcore.steps.troughs import find_troughs, flank_reach
from gaitcore.steps.zeroing import as_given, flight_baseline, lasts_like_running

_ROUNDING_BELOW_HZ = 20.0


@dataclass(frozen=True, eq=False)
class RunningStances:
    """`stances` have `edges` at Halabi's threshold, which place the cuts.

    Those that are `grounded` are cut where the feet overlap, and `contact` and `toe_off` say when they really began
    and ended. With `rounded`, smoothing has spread the stances into the flights. Without `zeroed`, no flight
    showed the zero.
    """

    stances: Stances
    contact: Floats
    toe_off: Floats
    grounded: Bools
    rounded: bool
    zeroed: bool
    came_so: bool
    """Whether it was rounded before any filter that the user chose."""

    @property
    def notices(self) -> list[Notice]:
        found = []
        if self.grounded.any():
            found.append(
                notice(
                    "flight.none",
                    "{steps} steps have no flight between them, so the feet overlap on the plate. Their "
                    "contact times are estimates, and their loading rates and stiffness cannot be taken.",
                    steps=int(self.grounded.sum()),
                )
            )
        if self.rounded:
            found.append(
                notice(
                    "flight.rounded",
                    "The force is smoothed so much that the flights are rounded off. That changes peaks, "
                    "contact times and loading rates; impulse and mass are taken from flight to flight, and "
                    "hold.",
                    measures=(*TIMED, *LANDING) * self.came_so,
                    advice="Export the force with no filter." * self.came_so,
                )
            )
        if not self.zeroed and found:
            found.append(
                notice(
                    "zero.trusted",
                    "No flat flight shows the zero, so the plate's own is trusted.",
                    advice="Zero it before recording.",
                )
            )
        return found


def running_stances(force: Channel, settings: RunningSettings) -> RunningStances:
    """Halabi's threshold, 5 % of the smallest peak, is about 80 N and would shorten contact time.

    So it only separates the steps, and events are timed on a threshold of their own. Removing drift is our addition.
    """
    rate_hz, smooth = force.rate_hz, lowpass(force, settings.cutoff_hz)
    # A low cutoff rings through the flights, so the zero is looked for before it.
    plain = lowpass(force, CUTOFF_HZ) if settings.cutoff_hz < CUTOFF_HZ else smooth
    troughs = find_troughs(plain, rate_hz)
    came_rounded = 2 * troughs.rounded.sum() > len(troughs.at)
    joins = troughs.at[troughs.grounded]
    drift = None if came_rounded else flight_baseline(plain, rate_hz, joins)
    baseline = drift if drift is not None and settings.remove_drift else as_given(smooth, rate_hz)
    smooth = parted = smooth - baseline
    if len(joins := joins[smooth[joins] > 0]):
        parted = smooth.copy()
        parted[joins] = 0

    edges = find_contacts(parted, rate_hz, settings.split_threshold_pct / 100)
    edges = edges[lasts_like_running(edges, rate_hz) & (drift is not None or came_rounded or len(joins) > 0)]
    found = stances_at(force, parted, baseline, edges.peaks, settings.threshold_n).lasting(*RUNNING_CONTACT_S)
    timed = np.isin(edges.peaks, found.edges.peaks)

    cuts, events, overlaps = [], [], np.zeros(len(found), dtype=bool)
    for own, beside in ((found.contact, found.edges.starts - 1), (found.toe_off, found.edges.stops)):
        hidden = np.isin(beside, joins) & (smooth[beside] > settings.threshold_n)
        cuts.append(np.where(hidden, beside, own))
        events.append(own.copy())
        events[-1][hidden] = flank_reach(smooth, beside[hidden], found.edges.peaks[hidden], settings.threshold_n)
        overlaps |= hidden
    stances = replace(
        found, smooth_n=smooth, edges=edges[timed], contact=cuts[0], toe_off=cuts[1], untimed=int((~timed).sum())
    )
    rounded = came_rounded or (settings.cutoff_hz < _ROUNDING_BELOW_HZ and is_smoothed(force, settings.cutoff_hz))
    came_so = bool(came_rounded) and not force.filtered
    return RunningStances(stances, events[0], events[1], overlaps, bool(rounded), drift is not None, came_so)
