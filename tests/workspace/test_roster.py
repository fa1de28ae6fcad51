from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.errors import AccessError, GaitcoreError, InvalidValueError
from gaitcore.workspace import Access, Role, Workspace, athletes
from gaitcore.workspace.intake.roster import RosterRow, import_roster, read_roster


@pytest.mark.parametrize(
    "content",
    [
        "name,height_m,group\nJörg Müller,1.82,Sprint\n".encode(),
        "First name;Last name;Height (cm);Squad\r\n\r\nJörg;Müller;182;Sprint\r\n".encode("cp1252"),
        "Athlete\tHeight\tShoe\tGroup\nJörg Müller\t1,82 m\t44\tSprint".encode("utf-16"),
    ],
)
def test_a_roster_is_read_as_spreadsheets_save_it(content):
    assert read_roster(content) == [RosterRow("Jörg Müller", 1.82, "Sprint")]


def test_importing_again_updates_and_adds_nobody_twice(workspace):
    import_roster(workspace, b"name,height\nAda,1.7\nBo,1.8\n")
    imported = import_roster(workspace, b"name,height,group\nada,,Hills\nBo,NA,\nCy,,\n")
    assert imported.sentence == "1 athlete was added, 1 updated, 1 already here."
    listed = [(each.name, each.height_m, each.group_name) for each in athletes.listing(workspace)]
    assert listed == [("Ada", 1.7, "Hills"), ("Bo", 1.8, None), ("Cy", None, None)]


def test_birth_year_and_sex_are_taken_and_a_blank_keeps_what_is_known(workspace):
    import_roster(workspace, b"Name;Year of birth;Gender\nAda;2001;F\nBo;4.3.1998;Male\nCy;NA;\nDi;1990.0;x\n")
    imported = import_roster(workspace, b"name,born,sex\nAda,,\nCy,2005,\n")
    assert (imported.updated, imported.unchanged) == (1, 1)
    listed = [(each.birth_year, each.sex) for each in athletes.listing(workspace)]
    assert listed == [(2001, "female"), (1998, "male"), (2005, None), (1990, "other")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"name,height\nAda,1.7\nBo,tall\n", "Line 3.*Height"),
        (b"name,height\nAda,1.7\nBo,1,8\n", "Line 3.*more cells"),
        (b"name,born\nAda,2001\nBo,98\n", "Line 3.*in four digits"),
        (b"name,sex\nAda,f\nBo,2\n", "Line 3.*female, male, other"),
        (b"name\nAda\nADA\n", "listed twice"),
        (b"time,Fz\n0,1\n", "no column of names"),
        (b"", "no column of names"),
    ],
)
def test_one_bad_row_adds_nobody(workspace, content, cause):
    with pytest.raises(InvalidValueError, match=cause):
        import_roster(workspace, content)
    assert athletes.listing(workspace) == []


def test_a_viewer_cannot_import(store):
    with pytest.raises(AccessError):
        import_roster(Workspace(store, Access(role=Role.VIEWER)), b"name\nAda\n")


@given(st.binary(max_size=80))
def test_any_bytes_give_names_or_a_clear_refusal(content):
    with suppress(GaitcoreError):
        assert all(entry.name for entry in read_roster(b"name,height\n" + content))


def test_fences_units_totals_and_wide_digits_are_no_athletes():
    content = "```\nname,height,group\n,cm,\nAda,１７２,Track\nBo,180,Road\nTotal,352,\n```\n"
    assert [(each.name, each.height_m) for each in read_roster(content.encode())] == [("Ada", 1.72), ("Bo", 1.8)]
