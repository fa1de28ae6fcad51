"""Compare filters on one channel, from a recording to what each does to its measures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gaitcore.errors import GaitcoreError
from gaitcore.filtering import effects, wording
from gaitcore.filtering.applying import reached
from gaitcore.filtering.excerpt import LONGEST_EXCERPT, REAL_POWER_PCT, Excerpt
from gaitcore.filtering.friction import BEARING_SHARE, LOADED_N, Friction, friction, horizontal_channels, peak_friction
from gaitcore.filtering.result import Compared, Effect, FilteringResult, Version
from gaitcore.filtering.settings import Filter, FilteringSettings
from gaitcore.filtering.spectra import spectrum
from gaitcore.filtering.tuning import Tuned, noise_of, run, tune
from gaitcore.notices import Notice, Statement, notice, statement
from gaitcore.progress import Progress, in_turn, no_progress, part_of
from gaitcore.quality.checking import on_checked
from gaitcore.recording import GRAVITY_M_S2, Channel, Floats, Recording
from gaitcore.signals.gaps import bridged

REPEATING_PCT = 2.0
"""Of the peak force. A filter that takes more than this from the mean step removes real signal."""
BURST_PCT = 5.0
"""Of the signal's range. Without steps to average, so does one that takes more than this at any moment."""


@on_checked
def compare_filters(
    recording: Recording, settings: FilteringSettings = FilteringSettings(), progress: Progress = no_progress
) -> FilteringResult:
    """Run up to four filters on one channel, and measure what each removes and what that does to the steps.

    Any channel will do; step measures need a vertical force, and friction a horizontal one beside it. Of a
    long recording the busiest 150,000 samples are used. A filter that cannot be run, such as one above
    the Nyquist frequency, is reported in `refused` and does not stop the others.

    Follows Alkhatib et al., "A modified filtering model of VGRF gait signals", in the table of modes and in
    two of the filters. It departs from them in sifting with masks by default, and in shrinking half-waves
    where they drop whole modes: the first mode of a plain sift of real force holds real force.

    Parameters
    ----------
    recording : Recording
    settings : FilteringSettings, optional
        Names the filters and the channel.
    progress : callable, optional
        Called with the share done, from 0 to 1.

    Returns
    -------
    FilteringResult
        With the tables `filters`, `modes`, `residuals` and `spectrum`.

    Examples
    --------
    >>> import gaitcore
    >>> run = gaitcore.sample_recording("running")
    >>> result = compare_filters(run.crop(0, 5), FilteringSettings(filter_1="butterworth cutoff_hz=25"))
    >>> result.to_json()["filters"][0]["cutoff_hz"]
    25.0
    """
    excerpt = Excerpt(recording, settings, part_of(progress, 0, 0.5))
    table, bench = excerpt.table, _Bench(recording, excerpt)
    compared, refused, notices = [], {}, []
    for number, stage in in_turn(settings.texts, part_of(progress, 0.5, 1)):
        try:
            tuned = tune(settings.filter(number), excerpt)
        except GaitcoreError as error:
            refused[number] = str(error)
            continue
        compared.append(bench.compare(number, tuned, stage))
        notices += _notices(compared[-1], reached(recording, tuned, excerpt)[1])
    by_residuals = next((each.tuned.filter for each in compared if each.tuned.filter.method == "residual"), Filter())
    steps, mass_kg = bench.steps, recording.conditions.mass_kg
    refusals = [
        notice("filter.refused", "Filter {filter} is not applied. {reason}", filter=number, reason=why)
        for number, why in refused.items()
    ]
    return FilteringResult(
        raw=bench.raw,
        filters=tuple(compared),
        refused=refused,
        modes=excerpt.modes,
        mode_table=table,
        residuals=excerpt.residuals(by_residuals),
        noise=bench.noise,
        steps=len(steps or ()),
        first_step_s=steps.first_s if steps else None,
        is_running=bool(steps and steps.is_running),
        body_weight_n=mass_kg * GRAVITY_M_S2 if mass_kg else steps.weight_n if steps else None,
        settings=settings,
        methods=_methods(bench, compared, settings),
        notices=(*recording.notices, *refusals, *notices, *_about_signal(excerpt)),
    )


class _Bench:
    """Measures each version of the studied signal on the same steps."""

    def __init__(self, recording: Recording, excerpt: Excerpt) -> None:
        self.recording, self.excerpt, self.channel = recording, excerpt, excerpt.channel
        self.steps = effects.find_steps(self.channel)
        self.noise = noise_of(excerpt.whole, excerpt)
        parts = [excerpt.same_part(each) for each in horizontal_channels(recording, excerpt.whole)]
        self.horizontal = [part for part in parts if len(part)]
        found = self._friction(self.channel, self.horizontal)
        measured = self._measured(self.channel, found)
        self._unfiltered = measured.loc[:, measured.notna().mean() >= 0.5]
        self.raw = Version(self.channel, spectrum(excerpt.values, self.channel.rate_hz), self._effects(measured), found)

    def compare(self, number: int, tuned: Tuned, progress: Progress) -> Compared:
        excerpt = self.excerpt
        channel = self.channel.with_values(run(tuned, self.channel, excerpt, progress))
        horizontal = [
            c if tuned.unusable(c.rate_hz) else c.with_values(run(tuned, c, excerpt)) for c in self.horizontal
        ]
        found = self._friction(channel, horizontal)
        removed = excerpt.values - bridged(channel)
        repeating_pct = effects.repeating_pct(self.steps, removed) if self.steps else None
        return Compared(
            channel,
            spectrum(bridged(channel), channel.rate_hz),
            self._effects(self._measured(channel, found)),
            found,
            number,
            tuned,
            label=wording.label(tuned),
            statement=wording.stated(tuned, reached(self.recording, tuned, excerpt)[0], excerpt),
            removed_rms=float(np.sqrt(np.nanmean(removed**2))),
            repeating_pct=repeating_pct,
            harm=self._harm(tuned, removed, repeating_pct),
        )

    def _friction(self, vertical: Channel, horizontal: list[Channel]) -> Friction | None:
        if not horizontal:
            return None
        zeroed = vertical.values - (self.steps.stances.baseline_n if self.steps else 0)
        return friction(zeroed, [each.aligned(vertical).values for each in horizontal])

    def _measured(self, channel: Channel, found: Friction | None) -> pd.DataFrame:
        if self.steps is None:
            return pd.DataFrame()
        measured = effects.measure(self.steps, channel.values)
        return measured if found is None else measured.assign(required_friction=peak_friction(found, self.steps))

    def _effects(self, measured: pd.DataFrame) -> dict[str, Effect]:
        found = {}
        for key, before in self._unfiltered.items():
            after = measured[key]
            both = before.notna() & after.notna()
            if both.sum() < before.notna().sum() / 2:
                found[str(key)] = Effect(None, None)
            else:
                change_pct = 100 * (after[both].mean() / before[both].mean() - 1) if before[both].any() else 0.0
                found[str(key)] = Effect(float(after.mean()), float(change_pct))
        return found

    def _harm(self, tuned: Tuned, removed: Floats, repeating_pct: float | None) -> str | None:
        """Why what was removed cannot all be noise, or None."""
        power, table = float(np.nanvar(self.excerpt.values)), self.excerpt.table
        # The noise level is an estimate, so a signal that is all noise needs some room.
        beyond_noise = float(np.nanmean(removed**2)) - 1.5 * self.noise**2
        if power > 1e-20 * np.nanmax(self.excerpt.values**2) and 100 * beyond_noise / power > REAL_POWER_PCT:
            dropped_pct = table.loc[table["mode"].isin(tuned.dropped), "power_pct"].sum()
            if dropped_pct > REAL_POWER_PCT:
                holds = "holds" if len(tuned.dropped) == 1 else "hold"
                return f"{wording.modes_named(tuned.dropped)} {holds} {dropped_pct:.1f} % of the power"
            return f"beyond the noise, it takes {100 * beyond_noise / power:.1f} % of the signal's power"
        if repeating_pct is not None and repeating_pct > REPEATING_PCT:
            return f"what it takes comes back with every step, and reaches {repeating_pct:.1f} % of the peak force"
        if (
            repeating_pct is None
            and (burst_pct := effects.burst_pct(self.excerpt.values, removed, self.noise)) > BURST_PCT
        ):
            return f"at one moment it takes {burst_pct:.1f} % of the signal's range, beyond what noise explains"
        return None


def _notices(each: Compared, unreached: list[Notice]) -> list[Notice]:
    found = (
        [notice("filter.removes_signal", "{filter} removes real signal: {harm}.", filter=each.label, harm=each.harm)]
        if each.harm
        else []
    )
    if each.tuned.filter.method == "drop-modes" and not each.tuned.dropped:
        found.append(
            notice(
                "filter.changes_nothing",
                "Filter {filter} changes nothing, because no IMF is chosen or meets its limits.",
                filter=each.number,
            )
        )
    return found + unreached


def _about_signal(excerpt: Excerpt) -> list[Notice]:
    channel, found = excerpt.channel, []
    if excerpt.shortened:
        found.append(
            notice(
                "filter.excerpt",
                "Filters are compared on the busiest {samples:,} samples, from {start_s:.0f} to {end_s:.0f} s. "
                "A filter that is stored or written out covers the whole recording.",
                samples=LONGEST_EXCERPT,
                start_s=channel.start_s,
                end_s=channel.end_s,
            )
        )
    if missing := int(np.isnan(channel.values).sum()):
        found.append(
            notice(
                "gaps.kept",
                "Missing samples ({samples:,}) stay missing, and no filter runs across a gap of over 20 ms.",
                samples=missing,
            )
        )
    if excerpt.table.empty:
        found.append(notice("filter.no_modes", "The signal has no IMFs: it is too short, or does not oscillate."))
    return found


def _methods(bench: _Bench, compared: list[Compared], settings: FilteringSettings) -> tuple[Statement, ...]:
    channel = bench.channel
    said = [
        statement(
            'Filters were compared on "{channel}" from {start_s:.1f} to {end_s:.1f} s.',
            channel=channel.name,
            start_s=channel.start_s,
            end_s=channel.end_s,
        ),
        statement(f"Its intrinsic mode functions (IMFs) came from {wording.sift_text(settings)}."),
    ]
    if bench.steps:
        rise = "to the first peak" if bench.steps.rise_s else "to where its steepest slope has fallen to half"
        said.append(
            statement(
                "The same {steps} steps were measured in each version of the signal, with no other smoothing: "
                f"contact above {effects.THRESHOLD_N:g} N, and loading rate between 20 and 80 % of the rise "
                f"{rise}.",
                steps=len(bench.steps),
            )
        )
    if bench.horizontal:
        said.append(
            statement(
                f"Required friction is horizontal over vertical force, where that is above {LOADED_N:g} N; a "
                f"step's peak was taken while it carried over {100 * BEARING_SHARE:g} % of its greatest force."
            )
        )
    return (*said, *(replace(x.statement, template=f"Filter {x.number}: {x.statement.template}") for x in compared))
