import pytest

import gaitcore
from gaitcore.errors import InvalidValueError
from gaitcore.readers.manifest import manifest_entries
from gaitcore.workspace.intake.roster import read_roster

ROWS = "".join(f"{at / 100},{9.8 + at % 7}\n" for at in range(300))


def test_a_cyrillic_manifest_is_read_as_it_was_written(tmp_path):
    text = "Исследование бега\nfile;participant\nбег1.csv;Иванов\nбег2.csv;Петрова\n"
    (tmp_path / "m.csv").write_bytes(text.encode("cp1251"))
    found = [(each.file, each.columns["participant"]) for each in manifest_entries(tmp_path / "m.csv")]
    assert found == [("бег1.csv", "Иванов"), ("бег2.csv", "Петрова")]


def test_an_encoding_that_is_given_overrules_the_guess(tmp_path, cli):
    assert read_roster("name\nŁukasz Wałęsa\n".encode("cp1250"), "cp1250")[0].name == "Łukasz Wałęsa"
    (tmp_path / "a.csv").write_bytes(f"time_s,Сила\n{ROWS}".encode("cp1251"))
    (found,) = cli("inspect", tmp_path / "a.csv", "--encoding", "cp1251", "--json").lines
    assert found["channels"][0]["name"] == "Сила"


def test_a_western_unit_is_not_taken_for_cyrillic(tmp_path):
    (tmp_path / "a.csv").write_bytes(f"time_s,acc_x (m/s²)\n{ROWS}".encode("cp1252"))
    assert gaitcore.read(tmp_path / "a.csv").main_channel.values[0] == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize("name", ["klingon", "base64", "a\0"])
def test_an_unknown_encoding_is_refused_by_name(name):
    with pytest.raises(InvalidValueError, match="encoding"):
        gaitcore.ReadOptions(encoding=name)
