"""How Sphinx makes a site of the README, the changelog and these pages. `python scripts/docs.py` builds it."""

import json
import logging
import shutil
from pathlib import Path

from sphinx.application import Sphinx

import gaitcore

logging.getLogger("alembic").setLevel(logging.WARNING)  # the theme's highlighter turns on INFO for every library

project = "Gaitcore"
release = gaitcore.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/**"]
exclude_patterns = [".*", "site"]
html_theme = "furo"
html_title = f"Gaitcore {release}"
html_show_copyright = html_copy_source = False
highlight_language = "text"
myst_heading_anchors = 4
default_role = "code"
autodoc_typehints = "none"  # the docstrings give the types
autodoc_preserve_defaults = True
napoleon_use_ivar = True
napoleon_use_rtype = False

CONTENTS = {
    "Start here": "tutorials/coach tutorials/researcher glossary",
    "Guides": "coaching uploading explore live studies formats",
    "Methods": "methods/verdict methods/running methods/walking methods/overground methods/profile methods/trends "
    "methods/filtering methods/activity methods/peak-force validation",
    "Scripting": "python api command-line http-api",
    "Running a server": "hosting accounts benchmarks",
    "The project": "architecture ../CHANGELOG",
}


def sidebar() -> str:
    return "".join(
        "\n```{toctree}\n:hidden:\n:caption: " + caption + "".join(f"\ndocs/{x}" for x in pages.split()) + "\n```\n"
        for caption, pages in CONTENTS.items()
    )


def api_reference() -> str:
    """Every public name under the first module that offers it, and the members that a release promises."""
    promised = json.loads((Path(__file__).parents[1] / "tests/released/interface.json").read_text("utf-8"))
    text = ""
    for module in (gaitcore, *(getattr(gaitcore, name) for name in gaitcore._PUBLIC_MODULES)):
        text += f"\n## `{module.__name__}`\n\n```{{eval-rst}}\n"
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            if module is not gaitcore and name in gaitcore.__all__:
                text += f".. py:data:: {path}\n\n   The same as :py:obj:`gaitcore.{name}`.\n\n"
            elif isinstance(thing, type):
                # A dataclass's fields are described under Parameters already.
                fields = getattr(thing, "__dataclass_fields__", {})
                members = [x for x in promised.get(f"members of {path}", []) if x not in fields and hasattr(thing, x)]
                text += f".. autoclass:: {path}\n"
                text += f"   :members: {', '.join(members)}\n   :undoc-members:\n\n" if members else "\n"
            elif callable(thing):
                text += f".. autofunction:: {path}\n\n"
            else:
                text += f".. py:data:: {path}\n   :value: {thing!r}\n\n"
        text += "```\n"
    return text


def add_generated(app: Sphinx, page: str, source: list[str]) -> None:
    """Sphinx's own syntax is added here, so that the pages stay plain Markdown in the repository."""
    if page in (generated := {root_doc: sidebar, "docs/api": api_reference}):
        source[0] += generated[page]()


def add_front_page(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copyfile(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_generated)
    app.connect("build-finished", add_front_page)
