from django.dispatch import Signal

# Sent with `project_id` once new entries are committed. It is only a hint: receivers may miss it.
entries_appended = Signal()
