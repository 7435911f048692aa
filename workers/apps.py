from django.apps import AppConfig


class WorkersConfig(AppConfig):
    name = "workers"

    def ready(self) -> None:
        from ledger.signals import entries_appended
        from workers.waking import wake_totals

        entries_appended.connect(wake_totals)
