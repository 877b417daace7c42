"""The exceptions that vspmon raises on purpose. Their messages are written for the user."""


class VspmonError(Exception):
    """Something that the user can act on; the command line prints it without a traceback."""


class InputError(VspmonError):
    """A file, setting or argument is wrong. The message names the place, the cause and the cure."""


class NotPossible(VspmonError):
    """The data do not allow a result. This is no failure: the message says what is lacking."""


def explain(error: BaseException) -> str | None:
    """A message for an error that the user can act on; None for a fault of the program."""
    if isinstance(error, VspmonError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror}. Put that right and try again; what was stored is safe."
    return None
