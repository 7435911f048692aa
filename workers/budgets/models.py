from django.db import models

from projects.models import Project, User


class BudgetAlert(models.Model):
    """Marks a threshold as passed. It goes with the budget's total, so only a new total starts afresh."""

    class Level(models.TextChoices):
        FORECAST = "forecast", "The forecast is over the budget"
        NEARLY = "80", "80% of the budget is used"
        OVER = "100", "100% of the budget is used"

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    budget_kg = models.DecimalField(max_digits=18, decimal_places=3)
    level = models.CharField(max_length=10, choices=Level)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "budget_kg", "level"], name="one_alert")]


class BudgetEmail(models.Model):
    """The alerts that were raised together, on their way to one person."""

    class State(models.TextChoices):
        WAITING = "waiting", "Waiting"
        UNKNOWN = "unknown", "May not have arrived"
        SENT = "sent", "Sent"
        FAILED = "failed", "Not sent"

    project = models.ForeignKey(Project, models.PROTECT, related_name="budget_emails")
    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    subject = models.TextField()
    body = models.TextField()
    raised_at = models.DateTimeField()
    due_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    detail = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
