"""Build the documentation as a site in `site/`. A broken link or a faulty docstring fails the build."""

from environment import PYTHON, ROOT, prepare, run

SPHINX = ("-m", "sphinx", "--quiet", "--fresh-env", "--fail-on-warning", "--conf-dir", "docs", ".")

if __name__ == "__main__":
    prepare("requirements-dev.txt")
    run(PYTHON, *SPHINX, "site")
    print(f"Open {(ROOT / 'site' / 'index.html').as_uri()}")
