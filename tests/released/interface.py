"""What programs may rely on: Python names and arguments, flags, JSON fields, tables' columns and routes.

`python -m tests.released.interface` adds what is new to `interface.json`. It refuses to take anything out.
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import re
import sys
import tempfile
from pathlib import Path

import typer

import gaitcore
from gaitcore import cli
from gaitcore.demo.running import synthetic_run
from gaitcore.discovery import declared
from gaitcore.settings import Settings
from gaitcore.workspace import Store, Workspace
from server import create_server
from server.hosting import Hosting
from tests.samples import write_samples
from tests.support import file_recording

PINNED = Path(__file__).with_name("interface.json")
MEMBERS = {
    "gaitcore.Channel": "time_s",
    "gaitcore.Recording": "select main_channel duration_s with_conditions",
    "gaitcore.activity.LiveClassifier": "feed finish delay_s",
    "gaitcore.filtering.FilteringSettings": "comparing",
}
COMMANDS = (
    "inspect run.csv",
    "symmetry run.csv --speed 3 --height 1.8",
    "symmetry walk.csv",
    "filter run.csv --out filtered",
    "walking walk.csv --out feet",
    "activity day.csv",
    "peak-grf shin.csv --force plate.csv",
    "trials session/trial1.csv session/trial2.csv session/trial3.csv",
    "report run.csv --out run.xlsx",
)
WRITTEN = ("filtered/run.csv", "feet/walk.csv", *(f"t{x}.csv" for x in ("", ".steps", ".curves", ".exclusions")))


def current():
    """Lists of words, by what they describe."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(write_samples(Path(folder))):
        return _python() | _results() | _flags() | _outputs() | _routes()


def broken(pinned, now):
    """How `now` would break a program that was written against `pinned`."""
    faults = []
    for key, words in pinned.items():
        if key not in now:
            faults.append(f"{key} is gone")
            continue
        faults += [f"{key} has lost {word}" for word in words if word not in now[key]]
        if key.startswith("arguments"):
            in_order = words[: words.index("*")] if "*" in words else words
            if now[key][: len(in_order)] != in_order:
                faults.append(f"{key} have changed places")
            faults += [f"{key} now need {word}" for word in now[key] if word not in words and word[-1] not in "=*"]
    return faults


def public_names():
    modules = [gaitcore, *(getattr(gaitcore, name) for name in gaitcore._PUBLIC_MODULES)]
    return {f"{module.__name__}.{name}": getattr(module, name) for module in modules for name in module.__all__}


def _python():
    names = public_names()
    found = {"names": sorted(names), "members of gaitcore.Quantity": [each.value for each in gaitcore.Quantity]}
    for name, members in MEMBERS.items():
        found[f"members of {name}"] = [member for member in members.split() if hasattr(names[name], member)]
        names |= {f"{name}.{member}": getattr(names[name], member, None) for member in members.split()}
    for name, thing in names.items():
        if callable(thing) and thing not in (gaitcore.Quantity, gaitcore.GaitcoreError):
            found[f"arguments of {name}"] = _arguments(thing)
        if isinstance(thing, type) and issubclass(thing, Settings):
            choices = [f"{each.name}={choice}" for each in thing.declarations() for choice in each.choices or ()]
            found |= {f"choices of {name}": choices} if choices else {}
    return found


def _arguments(function):
    """A name ends in "=" when it may be left out, and those after "*" are given by name."""
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        optional = each.default is not each.empty or each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        words += [] if each.name == "self" else [each.name + "=" * optional]
    return words


def _results():
    run, shin = gaitcore.read("run.csv"), gaitcore.read("shin.csv").with_conditions(mass_kg=70)
    made = {
        "analyse_running": gaitcore.running.analyse_running(run),
        "analyse_walking": gaitcore.walking.analyse_walking(gaitcore.read("walk.csv")),
        "pool_trials": gaitcore.overground.pool_trials([gaitcore.read(each) for each in Path("session").iterdir()]),
        "compare_filters": gaitcore.filtering.compare_filters(run),
        "analyse_activity": gaitcore.activity.analyse_activity(gaitcore.read("day.csv")),
        "estimate_peak_force": gaitcore.tibia.estimate_peak_force(shin),
    }
    made["fatigue_in_blocks"] = gaitcore.trends.fatigue_in_blocks(made["analyse_running"], 5)
    found, promised = {}, ("headline", "warnings", "methods_text", "settings", "tables", "to_json", "sample_table")
    for name, result in made.items():
        found[f"result of {name}"] = [each for each in promised if hasattr(result, each)]
        found |= {f"table {title} of {name}": list(table.columns) for title, table in result.tables().items()}
    plain = {
        "describe": gaitcore.readers.describe("run.csv"),
        "describe, a column": gaitcore.readers.describe("run.csv").columns[0],
        "assess_quality": gaitcore.quality.assess_quality(run)[0],
        "judge_change": gaitcore.trends.judge_change(1, [0, 1, 2, 3]),
    }
    return found | {f"result of {name}": [f.name for f in dataclasses.fields(each)] for name, each in plain.items()}


def _flags():
    found = {}
    for name in cli.command_names():
        command = typer.main.get_command(cli.build(name)).commands[name]
        for inner, each in getattr(command, "commands", {"": command}).items():
            flags = [flag for option in each.params for flag in (*option.opts, *option.secondary_opts)]
            found[f"flags of {name} {inner}".strip()] = flags
    return found


def _run(line):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        try:
            cli.main(line.split())
        except SystemExit as ended:
            if ended.code:
                raise
    return out.getvalue()


def _fields(value, path=""):
    """The path of every field, such as `steps[].contact_s`."""
    if isinstance(value, list):
        return {field for each in value for field in _fields(each, f"{path}[]")} or {f"{path}[]"}
    if isinstance(value, dict):
        return {field for key, each in value.items() for field in _fields(each, f"{path}.{key}".lstrip("."))}
    return {path}


def _in_short(fields):
    """By parent, since every measure has the same fields. A field counts whether it is null, a list or a value."""
    found = {}
    for field in sorted(fields):
        parts = field.replace("[]", "").split(".")
        for depth, name in enumerate(parts):
            parent = re.sub(r"^((?:\w+\.)?metrics)\.\w+", r"\1.*", ".".join(parts[:depth]))
            found.setdefault(parent, {})[name] = None
    return {parent: list(names) for parent, names in found.items()}


def _outputs():
    fields = {}
    for line in COMMANDS:
        fields.setdefault(line.split()[0], set()).update(_fields(json.loads(_run(f"{line} --json"))))
    found = {
        f"JSON of {name} {parent}".strip(): names
        for name, own in fields.items()
        for parent, names in _in_short(own).items()
    }
    _run("batch study --out t.csv --details --jobs 1")
    for name in WRITTEN:
        found[f"columns of {name}"] = next(csv.reader(Path(name).read_text("utf-8-sig").splitlines()))
    return found


def _routes():
    with contextlib.closing(Store("data")) as store:
        rules = create_server(store, Hosting.parse()).url_map.iter_rules()
        routes = sorted(f"{method} {rule.rule}" for rule in rules for method in rule.methods - {"HEAD", "OPTIONS"})
        file_recording(Workspace(store), synthetic_run(duration_s=8, rate_hz=200).recording)
        client = create_server(store, None).test_client()
        answers = {path: client.get(path).json for path in ("/api/recordings", "/health")}
    return {"routes": routes, "pages": sorted(page.path for page in declared("pages", "PAGE"))} | {
        f"JSON of {path} {parent}".strip(): names
        for path, answer in answers.items()
        for parent, names in _in_short(_fields(answer)).items()
    }


if __name__ == "__main__":
    now = current()
    if faults := broken(json.loads(PINNED.read_text("utf-8")) if PINNED.exists() else {}, now):
        sys.exit("\n".join(["This would break programs:", *faults]))
    lines = [f"{json.dumps(key)}: {json.dumps(words)}" for key, words in now.items()]
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
