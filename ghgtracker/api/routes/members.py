from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.views import ProjectView, StrictSerializer, validated
from projects.invitations import add_member
from projects.members import set_role
from projects.models import Membership, Role


class MemberRoleSerializer(StrictSerializer):
    role = serializers.ChoiceField(Role.choices)


class NewMemberSerializer(MemberRoleSerializer):
    email = serializers.EmailField(max_length=254)


class MemberSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="user_id")
    email = serializers.EmailField(source="user.email")
    name = serializers.CharField(source="user.name")
    role = serializers.ChoiceField(Role.choices)


class InvitedMemberSerializer(MemberSerializer):
    emailed = serializers.BooleanField(help_text="Whether the mail server took the invitation.")


class MembersView(ProjectView):
    least_role = Role.MANAGER

    def member(self, user_id: int) -> Membership:
        return get_object_or_404(self.by.project.memberships, user=user_id)


class Members(MembersView):
    @extend_schema(responses=MemberSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        return self.page(self.by.project.memberships.select_related("user"), MemberSerializer)

    @extend_schema(request=NewMemberSerializer, responses={201: InvitedMemberSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Give someone a role. If they have no account, they are emailed a link to choose a password."""
        user, emailed = add_member(
            by=self.by, now=timezone.now(), **validated(NewMemberSerializer, request.data)
        )
        return Response({**MemberSerializer(self.member(user.pk)).data, "emailed": emailed}, 201)


class OneMember(MembersView):
    @extend_schema(request=MemberRoleSerializer, responses=MemberSerializer)
    def patch(self, request: Request, code: str, id: int) -> Response:
        member = self.member(id)
        member.role = validated(MemberRoleSerializer, request.data)["role"]
        set_role(by=self.by, user=member.user, role=member.role, now=timezone.now())
        return Response(MemberSerializer(member).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, code: str, id: int) -> Response:
        """End their access and their report emails. What they logged stays."""
        set_role(by=self.by, user=self.member(id).user, role=None, now=timezone.now())
        return Response(status=204)


urlpatterns = [
    path("projects/<code>/members/", Members.as_view()),
    path("projects/<code>/members/<int:id>/", OneMember.as_view()),
]
