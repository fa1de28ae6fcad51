"""What one plate measures, made ready for splitting."""

from dataclasses import dataclass, replace

import numpy as np

from gaitcore.recording import Channel, Floats, Ints, Recording
from gaitcore.signals.forces import floor_cop, total_force
from gaitcore.signals.gaps import runs
from gaitcore.signals.smoothing import lowpass

COARSE_RATE_HZ = 100.0
_LOADED_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Plate:
    """Summed force, and its centre of pressure where there is one. Positions are in samples.

    `smooth_n` has the empty plate's reading, `zero_n`, taken off. A pass is a stretch in which the plate
    stays loaded: one crossing overground, or a whole treadmill walk.
    """

    raw: Channel
    smooth_n: Floats
    zero_n: Floats
    weight_n: float
    pass_starts: Ints
    pass_stops: Ints
    ap_mm: Floats | None = None
    ml_mm: Floats | None = None
    knows_right: bool = False

    @property
    def rate_hz(self) -> float:
        return self.raw.rate_hz

    @property
    def stride(self) -> int:
        """Samples to a point of the coarse signals in which steps are first looked for."""
        return max(int(self.rate_hz / COARSE_RATE_HZ), 1)

    def coarse(self, values: Floats, start: int, stop: int) -> Floats:
        return values[start : stop - (stop - start) % self.stride].reshape(-1, self.stride).mean(axis=1)

    def is_empty_at(self, positions: Ints) -> np.ndarray:
        """False where the plate is loaded, and also in a gap or past an end, where nothing is known."""
        inside = (positions >= 0) & (positions < len(self.smooth_n))
        return inside & (self.smooth_n.take(positions, mode="clip") <= _LOADED_SHARE * self.weight_n)

    def between(self, start_s: float, end_s: float) -> "Plate":
        raw = self.raw.between(start_s, end_s)
        first = round((raw.start_s - self.raw.start_s) * self.rate_hz)
        part = slice(first, first + len(raw))
        passes = runs(self.smooth_n[part] > _LOADED_SHARE * self.weight_n)
        ap_mm, ml_mm = (None if place is None else place[part] for place in (self.ap_mm, self.ml_mm))
        return Plate(
            raw, self.smooth_n[part], self.zero_n[part], self.weight_n, *passes, ap_mm, ml_mm, self.knows_right
        )

    def without_cop(self) -> "Plate":
        return replace(self, ap_mm=None, ml_mm=None, knows_right=False)


def plate_of(recording: Recording, cutoff_hz: float) -> Plate:
    return prepare(total_force(recording), *floor_cop(recording), cutoff_hz=cutoff_hz)


def prepare(force: Channel, ap: Channel | None = None, ml: Channel | None = None, *, cutoff_hz: float) -> Plate:
    smooth = lowpass(force, cutoff_hz)
    zero_n, weight_n = _levels(smooth[:: max(len(smooth) // 50_000, 1)])
    smooth = smooth - zero_n
    loaded = smooth > _LOADED_SHARE * weight_n
    plate = Plate(force, smooth, np.broadcast_to(zero_n, smooth.shape), weight_n, *runs(loaded))
    if ap is None:
        return plate

    def smoothed(cop: Channel) -> Floats | None:
        # Moments add up between the feet and positions do not, so it is the moment that is filtered.
        place = cop.aligned(force).values
        known = loaded & np.isfinite(place)
        if known.sum() < 0.5 * loaded.sum() or not known.any() or np.ptp(place[known]) == 0:
            return None
        place = np.where(loaded | np.isfinite(place), place, place[known].mean())
        moment = lowpass(force.with_values((force.values - zero_n) * place), cutoff_hz)
        return np.divide(moment, smooth, out=np.full(len(smooth), np.nan), where=loaded)

    ap_mm = smoothed(ap)
    ml_mm = smoothed(ml) if ml is not None and ap_mm is not None else None
    return replace(plate, ap_mm=ap_mm, ml_mm=ml_mm, knows_right=ml is not None and ml.direction_known)


def _levels(smooth: Floats) -> tuple[float, float]:
    """What the empty plate reads, if it is ever empty, and about what the walker weighs."""
    known = smooth[np.isfinite(smooth)]
    if not len(known):
        return 0.0, np.inf
    highest = np.percentile(known, 99.5)
    empty = known[known < 0.15 * highest]
    zero_n = float(np.median(empty)) if len(empty) > 0.03 * len(known) else 0.0
    loaded = known[known - zero_n > 0.3 * (highest - zero_n)]
    return zero_n, max(float(np.median(loaded)) - zero_n, 100.0) if len(loaded) else np.inf
