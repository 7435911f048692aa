from projects.models.assets import Asset, AssetKind, Zone
from projects.models.budgets import Budget
from projects.models.people import ApiToken, User
from projects.models.projects import Change, Membership, Project, Recipient, Role

__all__ = [
    "ApiToken",
    "Asset",
    "AssetKind",
    "Budget",
    "Change",
    "Membership",
    "Project",
    "Recipient",
    "Role",
    "User",
    "Zone",
]
