"""The exceptions that vspmon raises on purpose. Their messages are written for the user."""


class VspmonError(Exception):
    """Something that the user can act on; the command line prints it without a traceback."""


class InputError(VspmonError):
    """A file, setting or argument is wrong. The message names the place, the cause and the cure."""


class NotPossible(VspmonError):
    """The data do not allow a result. This is no failure: the message says what is lacking."""
