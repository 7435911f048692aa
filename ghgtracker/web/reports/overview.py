"""The project's reports page, where a manager asks for reports and sees where they went."""

from datetime import timedelta
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from ghgtracker.web.forms import posted, problems_on
from ghgtracker.web.guards import in_project
from ghgtracker.web.reports.forms import CoverForm, RecipientForm, cover_fields
from ledger.calc.months import add_months
from ledger.calc.problems import InputError
from projects.access import Access
from projects.members import recipient_emails, set_recipients
from projects.models import Role
from workers.reports.backlog import failed_deliveries
from workers.reports.building import build_report
from workers.reports.figures.period import Period
from workers.reports.mail.delivering import dismiss, resend, send_test
from workers.reports.mail.sending import Result
from workers.reports.models import Delivery, Report, State
from workers.reports.requesting import check_period, due_at, next_month_due, recent_requests, request_report

_LOG_PAGE = 20


@in_project()
def reports(request: HttpRequest, by: Access) -> HttpResponse:
    last_month = add_months(by.project.today(timezone.now()), -1)
    form = CoverForm(posted(request), initial={"month": last_month, "view": by.project.report_view})
    if form.is_valid():
        with problems_on(form):
            return _act(request, by, *form.wanted(by.project))
    return _page(request, by, form=form)


def _act(request: HttpRequest, by: Access, period: Period, view: str) -> HttpResponse:
    project, now, action = by.project, timezone.now(), request.POST.get("do")
    check_period(period, today=project.today(now))
    if action == "preview":
        return redirect(
            f"{reverse('report-preview', args=[project.code])}?{urlencode(cover_fields(period, view))}"
        )
    if action == "test":
        outcome = send_test(by=by, preview=build_report(project, period, view=view, now=now))
        if outcome.result != Result.SENT:
            messages.error(request, f"The test was not sent. {outcome.detail}")
        elif settings.MAIL_FOLDER:
            messages.warning(
                request, "The test was saved in the mail folder, since no mail server is set up."
            )
        else:
            messages.success(request, "A test was sent to you alone. Nothing was issued.")
    else:
        request_report(by=by, period=period, view=view, send=action != "file", now=now)
    return redirect("reports", project.code)


@in_project(Role.MANAGER)
@require_POST
def recipients(request: HttpRequest, by: Access) -> HttpResponse:
    emails, form = set(recipient_emails(by.project)), RecipientForm(request.POST)
    if removed := request.POST.get("remove"):
        set_recipients(by=by, emails=emails - {removed}, now=timezone.now())
        messages.success(request, "That address is sent no more reports.")
    elif form.is_valid():
        added = form.cleaned_data["email"].lower()
        set_recipients(by=by, emails={*emails, added}, now=timezone.now())
        if added in recipient_emails(by.project):
            messages.success(request, f"{added} will be sent the reports.")
        else:
            messages.warning(
                request, f"{added} asked to stop. Only they can undo that, by the link in a report email."
            )
    else:
        return _page(request, by, form=CoverForm(), recipient_form=form)
    return redirect("reports", by.project.code)


@in_project(Role.MANAGER)
@require_POST
def delivery(request: HttpRequest, by: Access, pk: int) -> HttpResponse:
    found = get_object_or_404(Delivery, pk=pk, report__project=by.project)
    try:
        if "dismiss" in request.POST:
            dismiss(by=by, delivery=found, now=timezone.now())
        else:
            resend(by=by, delivery=found, now=timezone.now())
            messages.success(request, f"It will be sent to {found.email} again.")
    except InputError as error:
        messages.error(request, str(error))
    return redirect("reports", by.project.code)


def _page(
    request: HttpRequest, by: Access, *, form: CoverForm, recipient_form: RecipientForm | None = None
) -> HttpResponse:
    project, now = by.project, timezone.now()
    month = next_month_due(project, now)
    context: dict[str, object] = {
        "reports": Report.objects.filter(project=project).order_by("-last", "key", "-revision"),
        "next_month": month,
        "next_at": due_at(project, month),
    }
    if by.can_manage:
        requests = list(recent_requests(project, now))
        log = Delivery.objects.filter(report__project=project).select_related("report").order_by("-pk")
        soon = Q(state=State.SENDING) | Q(
            state=State.PENDING, next_attempt_at__lte=now + timedelta(minutes=1)
        )
        context |= {
            "form": form,
            "recipient_form": recipient_form or RecipientForm(),
            "recipients": project.recipients.all(),
            "requests": requests,
            "failed": failed_deliveries(project).count(),
            "log": Paginator(log, _LOG_PAGE).get_page(request.GET.get("page")),
            "is_busy": any(each.next_attempt_at for each in requests) or log.filter(soon).exists(),
        }
    return render(request, "reports/overview.html", context)
