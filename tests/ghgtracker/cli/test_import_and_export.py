import json

import pytest

from ghgtracker.cli import main
from ledger.models import Import
from tests.support.ledgers import case_path, figures
from workers.imports import running
from workers.totals.reading import project_totals

CASE = str(case_path("abatement.csv"))


def test_a_file_goes_in_with_no_worker_and_comes_out_again(project, other_project, tmp_path, capsys):
    assert main(["import", CASE, "--project", "tower", "--dry-run"]) == 0
    assert "This would add 43 entries" in capsys.readouterr().out
    assert not Import.objects.exists()

    assert main(["import", CASE, "--project", "tower", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["added"] == project_totals(project).entries == 43

    assert main(["export", "entries", "--project", "tower", "-o", str(tmp_path / "out.xlsx")]) == 0
    assert main(["import", str(tmp_path / "out.xlsx"), "--project", "bypass"]) == 0
    assert figures(project_totals(other_project)) == figures(project_totals(project))


def test_postings_go_to_standard_output(site, capsysbinary):
    assert main(["export", "postings", "--project", "tower"]) == 0
    assert capsysbinary.readouterr().out.decode("utf-8-sig").startswith("position,number,subject,")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--project", "nowhere"], "There is no project nowhere."),
        (["--project", "tower", "--map", "litres=A"], "There is no field “litres”"),
        (["--project", "tower", "--set", "date=soon"], "Nothing was imported."),
    ],
)
def test_a_mistake_gets_a_sentence_and_leaves_nothing(project, capsys, flags, cause):
    assert main(["import", CASE, *flags]) == 1
    assert cause in capsys.readouterr().err
    assert not Import.objects.exists()


def test_ctrl_c_leaves_nothing_for_a_worker_to_finish(project, monkeypatch):
    def interrupt(**_):
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "load_file", interrupt)
    assert main(["import", CASE, "--project", "tower"]) == 130
    assert running.waiting_imports() == []
