"""What programs may rely on: the Python names, flags, JSON fields, columns and routes that users are shown.

`current` finds all that there is, and `promised` keeps what the user docs, the docstrings or `--help` name.
`python -m tests.released.interface` adds that to `interface.json`. It takes a word out only once the changelog names
it under "To upgrade".
"""

import contextlib
import csv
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
from gaitcore.settings import Settings
from gaitcore.workspace import Store, Workspace
from server import create_server
from server.hosting import Hosting
from tests.samples import write_samples
from tests.support import ROOT, file_recording

PINNED = Path(__file__).with_name("interface.json")
NOT_FOR_USERS = ("architecture.md", "benchmarks.md", "validation.md")
WITH_MEMBERS = (
    "gaitcore.Channel",
    "gaitcore.Notice",
    "gaitcore.Recording",
    "gaitcore.activity.LiveClassifier",
    "gaitcore.filtering.FilteringSettings",
)
NOT_MADE_BY_USERS = ("gaitcore.GaitcoreError", "gaitcore.Notice", "gaitcore.Quantity", "gaitcore.studies.Study")
SHOWN_BY_HELP = ("names", "flags of", "choices of", "values of")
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


def promised(now, pinned=None, docs=None):
    """The part of `now` that users are shown, or were by an earlier release."""
    pinned, code = pinned or {}, _code_in(docs or _user_docs())
    shown, names, found = set(re.findall(r"\w+", code)), public_names(), {}
    for key, words in now.items():
        kept = set(pinned.get(key, ()))
        if key.startswith(SHOWN_BY_HELP) or key.endswith((" settings", " metrics", ".indices")):
            kept |= set(words)
        elif key == "routes":
            kept |= {word for word in words if _is_shown(word, code)}
        elif key.startswith("arguments of"):
            kept |= _shown_arguments(words, names.get(key.split()[-1]), shown)
            if key.split()[-1] not in names and key.split(".")[-1] not in shown:
                continue
        elif set(re.findall(r"\w+", _within(key))) <= shown:
            kept |= shown
        if own := [word for word in words if word in kept]:
            found[key] = own
    return found


def _user_docs():
    pages = [ROOT / "README.md", *(page for page in (ROOT / "docs").rglob("*.md") if page.name not in NOT_FOR_USERS)]
    return "\n".join(page.read_text("utf-8") for page in pages)


def _code_in(markdown):
    return "\n".join(block or span for block, span in re.findall(r"```\w*\n(.*?)```|`([^`]+)`", markdown, re.S))


def _within(key):
    """The table or the field that holds the words of `key`. They are shown only if it is."""
    found = re.fullmatch(r"table (\w+) of .*|JSON of \S+ (.*)", key)
    return found[1] or found[2] if found else ""


def _is_shown(route, code):
    """A request without its method is a GET."""
    method, rule = route.split()
    path = re.escape(rule).replace("<>", r"[^/\s]+") + r"(?=[\s\"?,]|$)"
    fixed = rule.split("/")[1] != "<>" and not rule.endswith("/api/<>")
    return fixed and bool(re.search((r"(?:GET |\$URL)" if method == "GET" else f"{method} ") + path, code))


def _shown_arguments(words, thing, shown):
    """Those of the docstring's Parameters, and any that a call must pass on the way to one."""
    listed = parameters_in(thing.__doc__ or "") if thing else shown
    kept = {word for word in words if word.rstrip("=") in listed or not word.endswith("=")}
    in_order = words[: words.index("*")] if "*" in words else words
    return kept | {word for at, word in enumerate(in_order) if kept & set(in_order[at:])}


def parameters_in(docstring, section="Parameters"):
    """The names that a section of a NumPy-style docstring describes."""
    found = re.search(rf"^{section}\n-+\n(.*?)(?=^[\w ]+\n---|\Z)", inspect.cleandoc(docstring), re.M | re.S)
    heads = re.findall(r"^([*\w][*\w, ]*)", found[1] if found else "", re.M)
    return {name for head in heads for name in re.findall(r"\w+", head)}


def without_upgrades(pinned, now, changelog):
    """`pinned`, less what is gone and has an upgrade step."""
    steps = "\n".join(re.findall(r"^### To upgrade\n(.*?)(?=^#|\Z)", changelog, re.M | re.S)[:1])
    told = set(re.findall(r"[\w-]+", _code_in(steps)))
    kept = {
        key: [word for word in words if word in now.get(key, ()) or re.findall(r"[\w*-]+", word)[-1] not in told]
        for key, words in pinned.items()
        if key in now or re.findall(r"[\w*-]+", key)[-1] not in told
    }
    return {key: words for key, words in kept.items() if words}


def public_names():
    modules = [gaitcore, *(getattr(gaitcore, name) for name in gaitcore._PUBLIC_MODULES)]
    return {f"{module.__name__}.{name}": getattr(module, name) for module in modules for name in module.__all__}


def _python():
    names = public_names()
    found = {"names": sorted(names), "values of gaitcore.Quantity": [each.value for each in gaitcore.Quantity]}
    for name in WITH_MEMBERS:
        members = [each for each in {**vars(names[name]), **inspect.get_annotations(names[name])} if each[0] != "_"]
        found[f"members of {name}"] = members
        names |= {f"{name}.{each}": getattr(names[name], each, None) for each in members}
    for name, thing in names.items():
        if callable(thing) and name not in NOT_MADE_BY_USERS:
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
    found = {}
    attributes = ("headline", "notices", "warnings", "methods_text", "settings", "tables", "to_json", "sample_table")
    for name, result in made.items():
        found[f"result of {name}"] = [each for each in attributes if hasattr(result, each)]
        found |= {f"table {title} of {name}": list(table.columns) for title, table in result.tables().items()}
    plain = {
        "describe": gaitcore.readers.describe("run.csv"),
        "describe, a column": gaitcore.readers.describe("run.csv").columns[0],
        "assess_quality": gaitcore.quality.assess_quality(run)[0],
        "judge_change": gaitcore.trends.judge_change(1, [0, 1, 2, 3]),
    }
    return found | {f"result of {name}": [x for x in dir(each) if x[0] != "_"] for name, each in plain.items()}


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
        routes = {f"{method} {rule.rule}" for rule in rules for method in rule.methods - {"HEAD", "OPTIONS"}}
        file_recording(Workspace(store), synthetic_run(duration_s=8, rate_hz=200).recording)
        client = create_server(store, None).test_client()
        answers = {path: client.get(path).json for path in ("/api/recordings", "/health")}
    return {"routes": sorted({re.sub("<.*?>", "<>", route) for route in routes})} | {
        f"JSON of {path} {parent}".strip(): names
        for path, answer in answers.items()
        for parent, names in _in_short(_fields(answer)).items()
    }


if __name__ == "__main__":
    now = current()
    pinned = without_upgrades(json.loads(PINNED.read_text("utf-8")), now, (ROOT / "CHANGELOG.md").read_text("utf-8"))
    if faults := broken(pinned, now):
        sys.exit("\n".join(['This would break programs. Undo it, or name it under "To upgrade":', *faults]))
    lines = [f"{json.dumps(key)}: {json.dumps(words)}" for key, words in promised(now, pinned).items()]
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
