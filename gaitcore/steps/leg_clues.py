"""What timing, the centre of pressure and the shape of steps say about the legs, as natural log odds."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import ndimage, signal, special

from gaitcore.recording import Bools, Channel, Floats, Ints
from gaitcore.signals.smoothing import local_median
from gaitcore.signals.windows import sample_at, window_rows

FIRM = 12.0
"""That a step which comes in its rhythm is the other leg's. Rows that were cut out leave no trace, but are rare."""
UNEVEN = 6.0
"""The same after a stride of unusual length, which may be a skip, a cut or a join."""
TIED, NAMED = 3.0, 6.0
"""The least that ties two stretches (19 in 20), and that names a side (399 in 400)."""
_MOST_BY_SHAPE, _MOST_BY_A_PLACE = 20.0, 2.0
_UNEVEN_STRIDE, _NEW_PACE = 0.03, 0.04
_NEIGHBOURS, _FEWEST_COMPARED = 11, 4
_BETWEEN_CUTS, _BESIDE_A_SEAM, _BESIDE_A_PAUSE = 10, 20, 80
_SHARED_NEIGHBOURS = 8 / 3
"""Steps that are held against their two neighbours share them, which multiplies the variance of a mean by this."""
_SHARES_OF_STANCE = np.arange(6, 96, 8) / 100
_FEWEST_VOTES, _MOST_CHANCE = 6, 0.001
_NARROWEST_MM = 2.0
"""No plate places a centre of pressure more finely."""


@dataclass(frozen=True, eq=False)
class StepCount:
    """Between each two of `contacts`: the steps `elapsed`, the `odds` of that, and whether the pace is new."""

    contacts: int
    elapsed: Ints
    odds: Floats
    new_pace: Bools

    def __len__(self) -> int:
        return self.contacts

    @classmethod
    def in_rhythm(cls, contact_s: Floats, toe_off_s: Floats) -> Self:
        """Every contact as the next step, less surely where a stride is unlike those around it."""
        middle_s, links = (contact_s + toe_off_s) / 2, max(len(contact_s) - 1, 0)
        uneven, new_pace = np.zeros((2, links), dtype=bool)
        if links > 1:
            stride_s = middle_s[2:] - middle_s[:-2]
            odd = np.abs(stride_s / local_median(stride_s, _NEIGHBOURS) - 1) > _UNEVEN_STRIDE
            uneven = np.append(odd, False) | np.append(False, odd)
            pace = local_median(np.log(ndimage.uniform_filter1d(toe_off_s - contact_s, 2)), 9)
            at = np.arange(links)
            new_pace = np.abs(pace.take(at + 6, mode="clip") - pace.take(at - 5, mode="clip")) > _NEW_PACE
        return cls(len(contact_s), np.ones(links, dtype=int), np.where(uneven, UNEVEN, FIRM), new_pace)

    @classmethod
    def alternating(cls, contacts: int) -> Self:
        """Halabi and colleagues' rule: every contact is the other leg's, whatever came between."""
        links = max(contacts - 1, 0)
        return cls(contacts, np.ones(links, dtype=int), np.full(links, np.inf), np.zeros(links, dtype=bool))

    @property
    def links(self) -> Floats:
        """That each contact is the same leg's as the one before."""
        return np.where(self.elapsed % 2, -1, 1) * np.maximum(self.odds, 1e-9)

    def against_neighbours(self, values: Floats) -> Floats:
        """How each row differs from the mean of the two beside it, which are the other leg's. That cancels drift."""
        next_to = self.elapsed == 1
        flanked = (np.append(False, next_to) & np.append(next_to, False))[: len(values)]
        apart = values - (np.roll(values, 1, axis=0) + np.roll(values, -1, axis=0)) / 2
        return np.where(flanked if values.ndim == 1 else flanked[:, None], apart, np.nan)


def alternation(links: Floats) -> Ints:
    return np.cumsum(np.append(0, links < 0)) % 2


@dataclass(frozen=True, eq=False)
class Lateral:
    """How far each foot lands to the right of the other, and how much harder it pushes the body to the right.

    With too few steps to show their scatter, an offset of `clear_mm` names a side. None does in running, where feet
    land nearly in one line.
    """

    offset_mm: Floats
    knows_right: bool
    push_bw: Floats | None = None
    clear_mm: float = np.inf

    def odds(self, count: StepCount, links: Floats) -> Floats:
        """That each contact is the right foot's. They are 0 when chance could explain how steadily the feet part.

        `links` are what the other clues say of each two contacts.
        """
        known = np.isfinite(self.offset_mm)
        links = links + shape_links(count, self.offset_mm[:, None])
        votes = (self.offset_mm * (2 * alternation(links) - 1))[known]
        groups = np.unique(np.cumsum(np.append(False, np.abs(links) < UNEVEN))[known], return_inverse=True)[1]
        sizes = np.bincount(groups)
        if (freedom := len(votes) - len(sizes)) < _FEWEST_VOTES - 1:
            return np.nan_to_num(NAMED * self.offset_mm / self.clear_mm).clip(-FIRM, FIRM)
        means = np.bincount(groups, votes) / sizes
        variance = _SHARED_NEIGHBOURS * max(((votes - means[groups]) ** 2).sum() / freedom, 1e-9)
        surest = (np.abs(means) * np.sqrt(sizes / variance)).max()
        width = np.abs(means) @ sizes / sizes.sum()
        if width < _NARROWEST_MM or (2 * special.stdtr(freedom, -surest) > _MOST_CHANCE and width < self.clear_mm):
            return np.zeros(len(known))
        most = _MOST_BY_A_PLACE if np.isinf(self.clear_mm) else NAMED
        return np.nan_to_num(2 * width * self.offset_mm / variance).clip(-most, most)


def weighted_mean(values: Channel, weight_n: Floats, starts: Ints, stops: Ints) -> Floats:
    """Of a channel in each stance, by the force that the foot bears."""
    rows, weight = window_rows(values.values, starts, stops, np.nan), window_rows(weight_n, starts, stops)
    unknown = np.isnan(rows + weight)
    weight[unknown] = rows[unknown] = 0
    total = weight.sum(axis=1)
    return np.divide(np.vecdot(weight, rows), total, out=np.full(len(total), np.nan), where=total > 0)


def step_shape(smooth_n: Floats, contact: Floats, toe_off: Floats) -> Floats:
    """Each stance's force at twelve points, and its length."""
    during = contact[:, None] + (toe_off - contact)[:, None] * _SHARES_OF_STANCE
    return np.column_stack([sample_at(smooth_n, during), toe_off - contact])


def same_leg_odds(first: Floats, second: Floats) -> float:
    """That two stretches are labelled alike, from each step's traits with its leg's sign. It is 0 unless clear."""
    first, second = (each[~np.isnan(each).any(axis=1)] for each in (first, second))
    if min(len(first), len(second)) < _FEWEST_COMPARED:
        return 0.0
    whiten = _whitening(np.vstack([each - each.mean(axis=0) for each in (first, second)]))
    one, other = first.mean(axis=0) @ whiten, second.mean(axis=0) @ whiten
    error = np.sqrt(_SHARED_NEIGHBOURS * (one @ one / len(second) + other @ other / len(first)))
    z = one @ other / max(error, 1e-12)
    is_clear = abs(z) > 2.5 and abs(one @ other) > 0.5 * np.sqrt((one @ one) * (other @ other))
    return float(np.clip(z * abs(z) / 2, -_MOST_BY_SHAPE, _MOST_BY_SHAPE)) if is_clear else 0.0


def _whitening(scatter: Floats) -> Floats:
    """The correlations are shrunk, since there are few steps to learn them from."""
    spread = np.maximum(scatter.std(axis=0), 1e-12)
    together = 0.7 * (scatter / spread).T @ (scatter / spread) / len(scatter) + 0.3 * np.eye(len(spread))
    return np.linalg.cholesky(np.linalg.inv(together)) / spread[:, None]


def shape_links(count: StepCount, traits: Floats) -> Floats:
    """What the difference between the legs adds to `count.links`, since it lasts from one stretch to the next.

    It is weighed at each pause, and wherever it suddenly reverses. Few steps are compared there, so that a limp which
    slowly changes legs is no reversal.
    """
    added, weak = np.zeros(len(count.odds)), count.odds < UNEVEN
    if (~np.isnan(traits).any(axis=1)).sum() < 2 * _FEWEST_COMPARED:
        return added
    # The plainest reversals are found first, since two that lie close together hide each other from a wider look.
    for link, odds in _weighed(count.links, traits, weak, _BETWEEN_CUTS, np.zeros_like(weak)):
        added[link] = odds * (abs(odds) > count.odds[link] and odds * count.links[link] < 0)
    for link, odds in _weighed(count.links + added, traits, weak, _BESIDE_A_SEAM, weak | (added != 0)):
        added[link] = odds or added[link]
    return added


def _weighed(links: Floats, traits: Floats, weak: Bools, steps: int, asked: Bools) -> list[tuple[int, float]]:
    """The odds of the same leg at each link that is `asked`, and wherever so many `steps` on each side disagree."""
    signed, at = traits * (2 * alternation(links) - 1)[:, None], np.arange(1, len(traits))
    edges = np.concatenate([[0], at[weak], [len(signed)]])
    reach = np.where(weak, _BESIDE_A_PAUSE, steps)
    firsts = np.maximum(at - reach, edges[np.searchsorted(edges, at) - 1])
    stops = np.minimum(at + reach, edges[np.searchsorted(edges, at, "right")])

    own = signed[known := ~np.isnan(signed).any(axis=1)]
    white = np.where(known[:, None], signed, 0) @ _whitening((own[3:] - own[:-3]) / np.sqrt(2))
    sums = np.cumsum(np.vstack([np.zeros_like(white[:1]), white]), axis=0)
    agreement = 2 * np.vecdot(sums[at] - sums[firsts], sums[stops] - sums[at]) / (stops - firsts) / _SHARED_NEIGHBOURS
    against = np.pad(np.where(weak, -np.inf, -agreement - np.abs(links)), 1, constant_values=-np.inf)
    reversals = signal.find_peaks(against, height=-TIED, distance=steps // 2)[0] - 1
    return [
        (link, same_leg_odds(signed[firsts[link] : at[link]], signed[at[link] : stops[link]]) * np.sign(links[link]))
        for link in (*np.flatnonzero(asked), *reversals)
    ]
