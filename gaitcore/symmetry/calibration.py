"""How uneven healthy people are, as one score that the whole verdict rests on."""

from dataclasses import dataclass

import numpy as np
from scipy import special

FALSE_ALARM_SHARE = 0.05
LOWEST_LIMIT_PCT = 1.0
_HIGHEST_LIMIT_PCT = 199.0


@dataclass(frozen=True)
class ScoreDistribution:
    """A recording's score is the largest of its indices, each over its entry in `scales`.

    The score's root is close to normal, with this `mean` and `deviation` among the `people`. `own_share` is the share
    of its variance that lies between one person's recordings.
    """

    scales: dict[str, float]
    mean: float
    deviation: float
    own_share: float
    people: int

    def limit(self, stages: int = 1) -> float:
        """The score that 1 in 20 new healthy people pass in the worst of so many stages."""
        centre, spread = self._of_worst(stages)
        return float((centre + spread * special.stdtrit(self.people - 1, 1 - FALSE_ALARM_SHARE)) ** 2)

    def thresholds(self, stages: int = 1) -> dict[str, float]:
        """That score, as each measure's Robinson index."""
        limit = self.limit(stages)
        return {k: round(min(max(x * limit, LOWEST_LIMIT_PCT), _HIGHEST_LIMIT_PCT), 1) for k, x in self.scales.items()}

    def percentile(self, indices: dict[str, float], stages: int = 1) -> float:
        """The percentage of healthy people who are more even than these Robinson indices show."""
        score = np.nanmax([abs(indices.get(key, np.nan)) / scale for key, scale in self.scales.items()])
        centre, spread = self._of_worst(stages)
        return float(100 * special.stdtr(self.people - 1, (np.sqrt(score) - centre) / spread))

    def _of_worst(self, stages: int) -> tuple[float, float]:
        """Stages share the person's part of the score, and the worst has the largest of the remaining parts."""
        edges = np.linspace(-6, 6, 1201)
        z, chance = (edges[1:] + edges[:-1]) / 2, np.diff(special.ndtr(edges) ** stages)
        largest = z @ chance
        variance = 1 - self.own_share + self.own_share * ((z - largest) ** 2 @ chance) + 1 / self.people
        return self.mean + self.deviation * np.sqrt(self.own_share) * largest, self.deviation * np.sqrt(variance)
