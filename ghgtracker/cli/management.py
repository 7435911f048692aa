"""Django's own commands, given the database when they need it."""

import os
import warnings

from django.core.management import execute_from_command_line, get_commands

from ghgtracker.cli import CommandError, program_name
from ghgtracker.cli.database import database, setup_django
from ghgtracker.stack import postgres, schema

NEED_NO_DATABASE = {
    "check",
    "collectstatic",
    "diffsettings",
    "findstatic",
    "makemigrations",
    "sendtestemail",
    "spectacular",
    "squashmigrations",
}
SEE_THE_SCHEMA_AS_IT_IS = {"dbshell", "migrate", "showmigrations", "sqlmigrate"}


def command_names() -> list[str]:
    setup_django()
    return list(get_commands())


def execute(name: str, arguments: list[str]) -> None:
    argv = [program_name(), name, *arguments]
    if {"-h", "--help"} & set(arguments) or (name in NEED_NO_DATABASE and "--database" not in arguments):
        warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
        execute_from_command_line(argv)
        return
    if name == "dbshell":
        os.environ["PATH"] = os.pathsep.join([str(postgres.installation() / "bin"), *os.get_exec_path()])
    with database(owner=True, migrate=name not in SEE_THE_SCHEMA_AS_IT_IS) as opened:
        try:
            execute_from_command_line(argv)
        except EOFError:
            raise CommandError(
                f"`{name}` asks a question, and got no answer. Run it in a terminal."
            ) from None
        if name == "migrate":
            schema.prepare(opened.url, migrate=False)
