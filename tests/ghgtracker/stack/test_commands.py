import io
import subprocess
import sys
from unittest.mock import Mock

import pytest

from ghgtracker.cli import main
from ghgtracker.stack.folder import CHECKOUT
from projects.models import User
from tests.support.stack import PASSWORD, Product


@pytest.fixture
def ghgtracker(capsys, monkeypatch):
    def run(*arguments, stdin=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(stdin))
        return main(arguments), *capsys.readouterr()

    return run


def test_help_lists_the_commands_without_loading_django():
    script = "import sys, ghgtracker.cli; ghgtracker.cli.main([]); assert 'django' not in sys.modules"
    done = subprocess.run([sys.executable, "-c", script], cwd=CHECKOUT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "up        Start everything" in done.stdout


def test_a_mistyped_command_gets_a_suggestion(ghgtracker):
    assert ghgtracker("usr") == (1, "", "There is no command named usr. Did you mean user?\n")


def test_the_deployment_check_is_clean_over_https_and_makes_no_data_folder(tmp_path):
    product = Product(tmp_path / "data", environment={"BASE_URL": "https://carbon.example.org"})
    done = product.run("check", "--deploy", "--fail-level=WARNING")
    assert done.returncode == 0, done.stderr
    assert not product.folder.path.exists()


@pytest.mark.django_db
def test_user_add_sets_the_password_and_prints_a_token_last(ghgtracker):
    flags = ["--admin", "--password-stdin", "--token"]
    status, out, _ = ghgtracker("user", "add", "admin@example.org", *flags, stdin=PASSWORD + "\r\n")
    user = User.objects.get()
    assert (status, user.is_admin, user.check_password(PASSWORD)) == (0, True, True)
    assert " " not in out.splitlines()[-1]


@pytest.mark.django_db
def test_there_is_no_default_password(ghgtracker):
    status, out, _ = ghgtracker("user", "add", "site@example.org")
    user = User.objects.get()
    assert (status, user.is_admin, user.has_usable_password()) == (0, False, False)
    assert "changepassword site@example.org" in out


@pytest.mark.django_db
def test_a_question_with_no_answer_gets_a_sentence(ghgtracker, monkeypatch):
    ghgtracker("user", "add", "site@example.org")
    monkeypatch.setattr("getpass.getpass", Mock(side_effect=EOFError))
    monkeypatch.setattr("django.db.connections.close_all", Mock())
    status, _, err = ghgtracker("changepassword", "site@example.org")
    assert (status, "Run it in a terminal" in err) == (1, True)


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("email", "password", "complaint"),
    [
        ("site", PASSWORD, "not an email address"),
        ("SITE@example.org", PASSWORD, "already has an account"),
        ("new@example.org", "", "too short"),
        ("new@example.org", "password123", "too common"),
    ],
)
def test_user_add_refuses_a_mistake_and_adds_nobody(ghgtracker, email, password, complaint):
    User.objects.create_user("site@example.org")
    status, out, err = ghgtracker("user", "add", email, "--password-stdin", stdin=password)
    assert (status, out, User.objects.count()) == (1, "", 1)
    assert complaint in err
