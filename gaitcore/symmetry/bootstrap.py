"""A seeded circular block bootstrap, for rows whose neighbours are correlated."""

import numpy as np
from scipy import sparse, special

from gaitcore.recording import Floats

_MOST_BLOCKS = 100


class BlockBootstrap:
    """Resamples `count` rows in blocks of about the cube root of `count`, or singly if `independent`."""

    def __init__(self, count: int, resamples: int, seed: int, independent: bool = False) -> None:
        self.count = count
        self.length = 1 if independent else max(round(count ** (1 / 3)), count // _MOST_BLOCKS, 1)
        self._drawn = count // self.length
        starts = np.random.default_rng(seed).integers(count, size=(self._drawn, resamples)).T.ravel()
        # A row a resample, with a 1 at the start of each of its blocks.
        self._picks = sparse.csr_array(
            (np.ones(len(starts)), starts, self._drawn * np.arange(resamples + 1)), shape=(resamples, count)
        )

    def totals(self, rows: Floats) -> Floats:
        """The column sums of every resample: a row a resample."""
        running = np.cumsum(np.concatenate([np.zeros_like(rows[:1]), rows, rows[: self.length]]), axis=0)
        return self._picks @ (running[self.length : self.length + self.count] - running[: self.count])

    def margin(self, draws: Floats, fitted: int = 1) -> Floats:
        """Half the width of a 95 % confidence interval for each column of `draws`, which are means or their ratios.

        Percentile intervals are too narrow with the few blocks of a short trial. So this takes the
        draws' spread, undoes its bias for `fitted` parameters and uses Student's t.
        """
        blocks = self.count / self.length
        drawn = self._drawn * self.length / self.count
        freedom = (blocks - fitted) * (1.5 if self.length > 1 else 1)
        known = np.isfinite(draws)
        known_count = np.maximum(known.sum(axis=0), 1)
        centred = np.where(known, draws - np.where(known, draws, 0).sum(axis=0) / known_count, 0)
        variance = (centred**2).sum(axis=0) / known_count * drawn * blocks / (blocks - fitted)
        return special.stdtrit(freedom, 0.975) * np.sqrt(variance)
