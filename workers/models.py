from workers.budgets.models import BudgetAlert, BudgetEmail
from workers.monitoring.models import Heartbeat
from workers.reminders.models import Reminder
from workers.reports.models import Delivery, Report, ReportFile, ReportRequest
from workers.restatements.models import Restatement
from workers.totals.models import Checkpoint, MonthlyCount, MonthlyTotal

__all__ = [
    "BudgetAlert",
    "BudgetEmail",
    "Checkpoint",
    "Delivery",
    "Heartbeat",
    "MonthlyCount",
    "MonthlyTotal",
    "Reminder",
    "Report",
    "ReportFile",
    "ReportRequest",
    "Restatement",
]
