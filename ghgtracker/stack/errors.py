class StackError(Exception):
    """Something that the operator can put right; the message says what and how."""
