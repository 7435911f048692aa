from workers.totals.models import Checkpoint, MonthlyCount, MonthlyTotal

__all__ = ["Checkpoint", "MonthlyCount", "MonthlyTotal"]
