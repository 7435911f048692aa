from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.generic import TemplateView

from ghgtracker.web.accounts import account, people, signing_in

urlpatterns = [
    path("login/", signing_in.SignIn.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", signing_in.Forgotten.as_view(), name="forgotten"),
    path("password/sent/", TemplateView.as_view(template_name="accounts/reset_sent.html"), name="reset-sent"),
    path("password/<uidb64>/<token>/", signing_in.ChoosePassword.as_view(), name="choose-password"),
    path("account/", account.account, name="account"),
    path("account/tokens/<int:pk>/revoke/", account.revoke_token, name="revoke-token"),
    path("people/", people.people, name="people"),
    path("people/<int:pk>/", people.change_person, name="change-person"),
]
