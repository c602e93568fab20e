"""Errors in what the caller gave."""


class InputError(ValueError):
    """The problem or an option cannot be read, or is not of the kind that the command takes."""
