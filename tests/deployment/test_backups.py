import json
import re
import threading
import zipfile

import pytest

from tests.support.ledgers import ROOT, fill
from tests.support.stack import Product

RELEASED = sorted((ROOT / "tests/deployment/backups").glob("*.zip"))


def heads(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return re.findall(r"^([\w-]+): .*osition (\d+),.* head hash (\w{64})$", done.stdout, re.MULTILINE)


def altered(backup, path, name, change):
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(path, "w") as copy:
        for each in source.namelist():
            copy.writestr(each, change(source.read(each)) if each == name else source.read(each))
    return path


def test_a_backup_taken_while_people_log_restores_to_the_same_heads(product, tmp_path):
    token, done = product.add_user("admin@example.org", admin=True), threading.Event()
    product.api("POST", "projects/", {"code": "tower", "name": "塔\ttower", "country": "HK"}, token=token)

    def keep_logging():
        while not done.wait(0.02):
            product.api("POST", "projects/tower/entries/", fill(note="two\nlines \\."), token=token)

    logger = threading.Thread(target=keep_logging)
    logger.start()
    try:
        taken = heads(product.run("backup", tmp_path / "backup.zip"))
    finally:
        done.set()
        logger.join()
    assert int(taken[0][1]) > 0
    assert (tmp_path / "backup.zip").stat().st_mode & 0o077 == 0

    copy = Product(tmp_path / "copy")
    assert heads(copy.run("restore", tmp_path / "backup.zip")) == heads(copy.run("verify")) == taken
    refused = product.run("restore", tmp_path / "backup.zip")
    assert (refused.returncode, "already holds data" in refused.stderr) == (1, True)


@pytest.mark.parametrize("backup", RELEASED, ids=lambda path: path.name)
def test_a_damaged_backup_loads_nothing_and_each_released_one_restores_and_verifies(backup, tmp_path):
    copy = Product(tmp_path / "copy")
    cut = altered(
        backup, tmp_path / "cut.zip", "tables/ledger_posting.tsv", lambda rows: rows.partition(b"\n")[2]
    )
    refused = copy.run("restore", cut)
    assert (refused.returncode, "Nothing was restored" in refused.stderr) == (1, True)

    restored = heads(copy.run("restore", backup))

    with zipfile.ZipFile(backup) as archive:
        recorded = json.loads(archive.read("manifest.json"))["heads"]
    assert {code: head for code, _, head in heads(copy.run("verify"))} == {
        c: h["hash"] for c, h in recorded.items()
    }
    assert len(restored) == 3


def test_a_wrong_file_or_folder_gets_a_sentence_and_makes_no_data_folder(tmp_path):
    later = altered(
        RELEASED[0], tmp_path / "later.zip", "manifest.json", lambda text: text.replace(b"0001_", b"9999_")
    )
    product = Product(tmp_path / "data")
    for arguments, said in [
        (["restore", ROOT / "README.md"], "is not a whole ghgtracker backup"),
        (["restore", ROOT / "tests/cases/pack-format-1.zip"], "such as an audit pack"),
        (["restore", later], "from a later ghgtracker"),
        (["backup", tmp_path / "new.zip"], "There is no database in"),
    ]:
        done = product.run(*arguments)
        assert (done.returncode, said in done.stderr, done.stderr.count("\n")) == (1, True, 1)
    assert not product.folder.path.exists()
