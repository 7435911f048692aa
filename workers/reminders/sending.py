import logging
from datetime import date, datetime

from django.conf import settings
from django.core.mail import send_mail

from ledger.due import due_meters, empty_working_days, is_running
from projects.models import Project, Role
from workers.reminders.models import Reminder

logger = logging.getLogger(__name__)

HOUR_ON_SITE = 16


def send_reminders(now: datetime) -> None:
    """At most one a day: the day is claimed before sending, since a lost reminder does little harm."""
    for project in Project.objects.filter(send_reminders=True):
        today = project.today(now)
        is_working_day = today.weekday() in project.working_days and is_running(project, today)
        if is_working_day and now.astimezone(project.tzinfo).hour >= HOUR_ON_SITE:
            _, is_new = Reminder.objects.get_or_create(project=project, day=today)
            if is_new and (missing := _missing(project, today)):
                _remind(project, missing)


def _missing(project: Project, today: date) -> list[str]:
    meters = [f"{meter.asset.name} is due to be read." for meter in due_meters(project, today)]
    is_empty = empty_working_days(project, first=today, last=today)
    return ["Nothing has been logged today.", *meters] if is_empty else meters


def _remind(project: Project, missing: list[str]) -> None:
    name = " ".join(project.name.split())
    link = f"{settings.BASE_URL}/projects/{project.code}/today/"
    body = "\n".join([*missing, "", f"Log it here: {link}", "", "A manager can turn these reminders off."])
    for email in project.memberships.filter(role=Role.SITE).values_list("user__email", flat=True):
        try:
            send_mail(f"Still to log at {name}", body, None, [email])
        except (OSError, ValueError) as error:
            logger.warning("A reminder for %s could not be sent: %s", project.code, type(error).__name__)
