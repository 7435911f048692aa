from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import add_never_cache_headers
from django.views.decorators.http import require_POST

from ghgtracker.web.accounts.signing_in import without_password_rules
from ghgtracker.web.guards import signed_in
from projects.models import User
from projects.tokens import issue_token


class NameForm(forms.Form):
    name = forms.CharField(label="Your name", max_length=100, required=False)


class TokenForm(forms.Form):
    purpose = forms.CharField(label="What is it for?", max_length=100)


@signed_in
def account(request: HttpRequest, user: User) -> HttpResponse:
    sent = {request.POST.get("form"): request.POST}
    name = NameForm(sent.get("name"), initial={"name": user.name})
    password = PasswordChangeForm(user, sent.get("password"))
    password.fields["old_password"].widget.attrs.pop("autofocus")
    without_password_rules(password)
    token, new_token = TokenForm(sent.get("token")), None
    if name.is_valid():
        user.name = name.cleaned_data["name"]
        user.save(update_fields=["name"])
        messages.success(request, "Your name is saved.")
        return redirect("account")
    if password.is_valid():
        update_session_auth_hash(request, password.save())
        messages.success(request, "Your password is changed, and your other devices are signed out.")
        return redirect("account")
    if token.is_valid():
        token, new_token = TokenForm(), issue_token(user=user, name=token.cleaned_data["purpose"])
    context = {"name": name, "password": password, "token": token, "new_token": new_token}
    response = render(request, "accounts/account.html", context | {"tokens": user.tokens.order_by("-id")})
    add_never_cache_headers(response)
    return response


@signed_in
@require_POST
def revoke_token(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    get_object_or_404(user.tokens.all(), pk=pk).delete()
    messages.success(request, "That token no longer works.")
    return redirect("account")
