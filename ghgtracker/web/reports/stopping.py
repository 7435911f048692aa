from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from workers.reports.mail.stopping import delivery_with, is_stopped, lift_stop, stop_emails


# The secret address stands in for a CSRF token, so that a mail reader's own button can post here.
@csrf_exempt
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def stop(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it changes nothing, because mail scanners open every link."""
    delivery, is_lifted = delivery_with(token), "lift" in request.POST
    if request.method == "POST":
        (lift_stop if is_lifted else stop_emails)(delivery, timezone.now())
    context = {"delivery": delivery, "is_stopped": is_stopped(delivery), "is_lifted": is_lifted}
    return render(request, "reports/stop.html", context)
