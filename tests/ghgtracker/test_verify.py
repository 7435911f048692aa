import os
import subprocess

import pytest
from django.db import connection

from ghgtracker.cli import main
from ledger.models import Head
from tests.support.ledgers import fill
from tests.support.reports import issue, pack_files, zipped
from tests.support.stack import GHGTRACKER
from workers.totals.folding import fold_project

REHASH = "sha256 = encode(sha256({0}), 'hex'), content = {0}"
FORGED_JSON = "convert_to(replace(convert_from(content, 'UTF8'), '\"1\":\"3', '\"1\":\"2'), 'UTF8')"


@pytest.fixture
def report(site, other_project):
    site.log_all([fill(100), fill(20), fill(3)])
    fold_project(site.project.pk)
    return issue(site, "2026-03")


def verify(capsys, *arguments):
    status = main(["verify", *map(str, arguments)])
    printed = capsys.readouterr()
    return status, printed.out + printed.err


def as_owner(statement):
    with connection.cursor() as cursor:
        cursor.execute(f"SET LOCAL session_replication_role = replica; {statement}")


def test_a_sound_installation_passes_and_shows_each_head(report, site, capsys):
    site.log(fill(5))
    head = Head.objects.get(project=site.project).hash
    assert verify(capsys) == (
        0,
        f"bypass: OK. Position 0, 0 reports, head hash {'0' * 64}\n"
        f"tower: OK. Position 4, 1 report, head hash {head}\n",
    )
    assert verify(capsys, "--head", report.content["ledgers"][0]["head_hash"])[0] == 0
    assert verify(capsys, "--project", "bypass", "--head", head)[0] == 1


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("UPDATE ledger_posting SET co2e_kg = 1 WHERE position = 2", "tower: FAILED: position 2:"),
        ("UPDATE workers_monthlytotal SET co2e_kg = 1", "stored totals of 2026-03"),
        ("UPDATE workers_report SET total_kg = 1", "listed with other figures"),
        (
            "UPDATE workers_reportfile SET content = 'x' WHERE suffix = 'xlsx'",
            "XLSX file is missing or altered",
        ),
        ("DELETE FROM workers_reportfile WHERE suffix = 'json'", "too damaged"),
        (
            f"UPDATE workers_reportfile SET {REHASH.format(FORGED_JSON)} WHERE suffix = 'json'",
            "'totals' are not",
        ),
        (
            # The end of the chain cut off neatly, which only the issued report can show.
            "DELETE FROM ledger_posting WHERE position = 3; DELETE FROM ledger_entry WHERE position = 3;"
            "UPDATE ledger_head SET position = 2, hash = (SELECT hash FROM ledger_entry WHERE position = 2)"
            "WHERE position = 3",
            "position 3 of tower no longer has the hash",
        ),
    ],
)
def test_an_owners_tampering_is_named_and_fails(report, capsys, statement, said):
    as_owner(statement)
    status, printed = verify(capsys)
    assert (status, said in printed, "bypass: OK" in printed) == (1, True, True), printed
    assert verify(capsys, "--project", "bypass")[0] == 0


def test_an_altered_ledger_is_not_to_be_rebuilt_into_the_totals(report, capsys):
    as_owner("UPDATE ledger_posting SET co2e_kg = 1 WHERE position = 2")
    printed = verify(capsys)[1]
    assert ("Restore a backup" in printed, "makes them again" in printed) == (True, False)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--project", "nowhere"], "no project nowhere"),
        (["tower"], "--project"),
        (["--head", "12"], "whole hash"),
    ],
)
def test_a_mistake_gets_a_sentence(db, capsys, arguments, said):
    status, printed = verify(capsys, *arguments)
    assert (status, said in printed) == (1, True)


def test_a_pack_is_checked_by_another_process_with_no_database_or_data_folder(report, tmp_path, capsys):
    files, pack = pack_files(report), tmp_path / "pack.zip"
    pack.write_bytes(zipped(files).getvalue())
    environment = os.environ | {"GHGTRACKER_DATA_DIR": str(tmp_path / "data"), "TZ": "Asia/Seoul"}
    done = subprocess.run([*GHGTRACKER, "verify", pack], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert report.content["ledgers"][0]["head_hash"] in done.stdout
    assert "Another release" not in done.stdout
    assert not (tmp_path / "data").exists()

    files["entries.jsonl"] = files["entries.jsonl"].replace(b'"quantity":"20"', b'"quantity":"2"')
    pack.write_bytes(zipped(files, with_new_checksums=True).getvalue())
    assert verify(capsys, pack) == (
        1,
        "pack.zip: FAILED: tower position 2: the entry does not match its hash.\n",
    )
