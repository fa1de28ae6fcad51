"""Every public function and class has a NumPy-style docstring, whose example runs."""

import doctest
import inspect
import sys

import pytest

from tests.released.interface import NOT_MADE_BY_USERS, parameters_in, public_names

PUBLIC = {thing: name for name, thing in public_names().items() if callable(thing)}


@pytest.mark.parametrize("thing", PUBLIC, ids=PUBLIC.values())
def test_the_example_gives_what_it_shows(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestFinder().find(thing, globs=dict(vars(sys.modules[thing.__module__])))
    assert any(each.want for each in examples[0].examples)
    assert sum(doctest.DocTestRunner().run(each).failed for each in examples) == 0


@pytest.mark.parametrize("thing", [each for each in PUBLIC if PUBLIC[each] not in NOT_MADE_BY_USERS], ids=PUBLIC.get)
def test_the_parameters_described_are_those_taken(thing):
    described = parameters_in(thing.__doc__) | parameters_in(thing.__doc__, "Other Parameters")
    assert described == set(inspect.signature(thing).parameters)
