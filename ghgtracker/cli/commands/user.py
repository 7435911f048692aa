"""Add a person, or give one an API token."""

import argparse
import getpass
import sys

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction

from ghgtracker.cli import CommandError, program_name
from ghgtracker.cli.database import database, setup_django

TOKEN_NAME = "command line"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    add = actions.add_parser("add", help="add a person; at a terminal, it asks for their password")
    add.add_argument("email", metavar="EMAIL")
    add.add_argument("--admin", action="store_true", help="let them see and manage every project")
    add.add_argument("--password-stdin", action="store_true", help="read the password from standard input")
    add.add_argument("--token", action="store_true", help="print an API token as the last line")
    token = actions.add_parser("token", help="print a new API token for a person")
    token.add_argument("email", metavar="EMAIL")


def run(args: argparse.Namespace) -> None:
    setup_django()
    email = args.email.strip()
    try:
        validate_email(email)
    except ValidationError as error:
        raise CommandError(f"{email!r} is not an email address.") from error
    if args.action == "add":
        password = _read_password(from_stdin=args.password_stdin, optional=args.token)
        _add(email=email, password=password, is_admin=args.admin, with_token=args.token)
    else:
        _print_token(email=email)


def _add(*, email: str, password: str | None, is_admin: bool, with_token: bool) -> None:
    from projects.models import User
    from projects.tokens import issue_token

    if len(email) > 254:
        raise CommandError("An email address has at most 254 characters.")
    taken = CommandError(
        f"{email} already has an account. `{program_name()} user token EMAIL` gives it a token, "
        f"and `{program_name()} changepassword EMAIL` a new password."
    )
    with database(), transaction.atomic():
        if User.objects.filter(email__iexact=email).exists():
            raise taken
        try:
            user = User.objects.create_user(email, password=password, is_admin=is_admin)
        except IntegrityError as error:
            raise taken from error
        token = issue_token(user=user, name=TOKEN_NAME) if with_token else None
    print(f"Added {user.email}{' as an admin' if is_admin else ''}.")
    if password is None:
        print(f"There is no password yet. To set one: {program_name()} changepassword {user.email}")
    if token:
        print(f"API token (shown only this once):\n{token}")


def _print_token(*, email: str) -> None:
    from projects.models import User
    from projects.tokens import issue_token

    with database():
        user = User.objects.filter(email__iexact=email).first()
        if user is None:
            raise CommandError(f"{email} has no account. Add one with `{program_name()} user add`.")
        print(issue_token(user=user, name=TOKEN_NAME))


def _read_password(*, from_stdin: bool, optional: bool) -> str | None:
    try:
        if from_stdin:
            password = sys.stdin.readline().rstrip("\r\n")
        elif not sys.stdin.isatty():
            return None
        else:
            password = getpass.getpass("Password (leave empty for none): " if optional else "Password: ")
            if optional and not password:
                return None
            if password != getpass.getpass("Again: "):
                raise CommandError("The two passwords differ. Nobody was added.")
        password.encode()
        validate_password(password)
    except (EOFError, UnicodeError) as error:
        raise CommandError("No password could be read. Nobody was added.") from error
    except ValidationError as error:
        raise CommandError(" ".join([*error.messages, "Nobody was added."])) from error
    return password
