from workers.reminders.models import Reminder
from workers.reports.models import Delivery, Report, ReportFile, ReportRequest
from workers.totals.models import Checkpoint, MonthlyCount, MonthlyTotal

__all__ = [
    "Checkpoint",
    "Delivery",
    "MonthlyCount",
    "MonthlyTotal",
    "Reminder",
    "Report",
    "ReportFile",
    "ReportRequest",
]
