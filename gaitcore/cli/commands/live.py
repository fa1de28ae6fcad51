"""Show symmetry while the athlete runs, from standard input or a file that is still being written."""

import json
import sys
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from rich.live import Live

from gaitcore.cli.flags import with_flags
from gaitcore.cli.output import console
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.live import lines, sources
from gaitcore.live.posting import Poster
from gaitcore.live.tracking import MEASURES, RecentSteps, Tracker
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions
from gaitcore.words import number

_SHORTEST_BLOCK_S = 0.04


@with_flags
def command(
    conditions: Conditions,
    options: ReadOptions,
    follow: Annotated[Path | None, typer.Option(help="A text file to follow, in any layout that is read.")] = None,
    idle: Annotated[float, typer.Option(help="Stop when that file has not grown for so many seconds.", min=0.1)] = 60,
    to: Annotated[str | None, typer.Option(help="A dashboard's address, to show it on its Live page.")] = None,
    token: Annotated[str | None, typer.Option(help="For a hosted dashboard.", envvar="GAITCORE_TOKEN")] = None,
    athlete: Annotated[str | None, typer.Option(help="With --to: whose run it is.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object a step.")] = False,
) -> None:
    options = ReadOptions.parse(options.to_dict() | {"mass_kg": conditions.mass_kg})
    if follow:
        blocks = sources.followed(lines.growing(follow, options.encoding, idle), follow.name, options)
    else:
        blocks = sources.of_pipe(lines.piped(sys.stdin.buffer, options.encoding), options)
    tracker = poster = None
    with (
        nullcontext() if as_json else Live(console=console(), auto_refresh=False) as screen,
        suppress(KeyboardInterrupt),
    ):
        for layout, block in _gathered(blocks):
            if tracker is None:
                tracker, poster = Tracker(layout), Poster(to, token, layout, athlete, conditions) if to else None
                if poster:
                    print(f"Watch it at {poster.stream['page']}", file=sys.stderr)
            if poster and not poster.send(block):
                print("The run was stopped on its page.", file=sys.stderr)
                break
            steps = tracker.feed(block)
            for step in steps if as_json else ():
                print(json.dumps({**step, "warnings": []}), flush=True)
            if screen and steps:
                screen.update(_display(tracker.recent), refresh=True)
    if poster and (saved := poster.stop())["recording"]:
        print("Saved as a recording.", file=sys.stderr)
        if not saved.get("speed_m_s"):
            print(f"It has no speed, by which a card compares visits. Give it at {saved['page']}", file=sys.stderr)
    if tracker is None or not tracker.recent.steps:
        raise UnsuitableRecordingError(
            "No steps came. Live takes running on one plate, or running or walking with a signal for each foot."
        )


def _gathered(blocks: sources.Blocks) -> sources.Blocks:
    """A look at each single sample would not keep up."""
    held = []
    for layout, block in blocks:
        held.append(block)
        if sum(map(len, held)) >= layout.samples(_SHORTEST_BLOCK_S):
            yield layout, np.vstack(held)
            held = []
    if held:
        yield layout, np.vstack(held)


def _display(recent: RecentSteps) -> str:
    rows = [f"{'':14}{recent.legs[0].capitalize():>10}{recent.legs[1].capitalize():>10}{'Asymmetry':>12}"]
    for measure, (label, unit, factor) in MEASURES.items():
        means = "".join(f"{factor * mean:6.0f} {unit:3}" for mean in recent.means(measure) or ())
        index = recent.index_pct(measure)
        rows.append(f"{label:14}{means}{'' if index is None else f'{number(index):>10} %'}")
    pace = f"{60 / recent.step_s:.0f} steps a minute, over {len(recent.steps)} steps" if recent.step_s else ""
    return "\n".join([*rows, pace])
