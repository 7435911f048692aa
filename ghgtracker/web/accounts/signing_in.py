from collections.abc import Iterable
from typing import Any

from axes.utils import reset as reset_lockout
from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import views as auth_views
from django.core.cache import cache
from django.http import HttpResponse
from django.urls import reverse_lazy

from projects.invitations import password_link
from projects.models import User

SECONDS_BETWEEN_RESETS = 60


class SignInForm(auth_forms.AuthenticationForm):
    username = forms.CharField(
        label="Email", widget=forms.EmailInput({"autofocus": True, "autocomplete": "username"})
    )
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": "That email and password do not match. Try again.",
    }


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"
    authentication_form = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(is_empty=not User.objects.exists(), **kwargs)


class ForgottenForm(auth_forms.PasswordResetForm):
    def get_users(self, email: str) -> Iterable[User]:
        """Those with no password yet too, so that an expired invitation is no dead end."""
        users = User.objects.filter(email=email.lower(), is_active=True)
        return [user for user in users if cache.add(f"reset-{user.pk}", True, SECONDS_BETWEEN_RESETS)]

    def send_mail(self, subject: str, body: str, context: dict[str, Any], *args: Any, **kwargs: Any) -> None:  # type: ignore[override]
        # From BASE_URL, never from the request's Host header.
        link = {"link": password_link(context["user"]), "days": settings.PASSWORD_RESET_TIMEOUT // 86400}
        super().send_mail(subject, body, link, *args, **kwargs)


class Forgotten(auth_views.PasswordResetView):
    template_name = "accounts/forgotten.html"
    subject_template_name = "accounts/reset_subject.txt"
    email_template_name = "accounts/reset_email.txt"
    form_class = ForgottenForm
    success_url = reverse_lazy("reset-sent")


class ChoosePassword(auth_views.PasswordResetConfirmView):
    """Where both an invitation and a reset lead."""

    template_name = "accounts/choose_password.html"
    post_reset_login = True
    post_reset_login_backend = "django.contrib.auth.backends.ModelBackend"
    success_url = reverse_lazy("home")

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def get_form(self, form_class: Any = None) -> Any:
        return without_password_rules(super().get_form(form_class))

    def form_valid(self, form: Any) -> HttpResponse:
        reset_lockout(username=form.user.email)
        return super().form_valid(form)


def without_password_rules(form: forms.Form) -> forms.Form:
    """One line in place of Django's list. A rule that is broken still says so."""
    form.fields["new_password1"].help_text = "At least 8 characters. A few plain words work well."
    form.fields["new_password2"].label = "New password again"
    return form
