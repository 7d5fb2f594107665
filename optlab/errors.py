"""The one error that optlab raises."""


class InputError(ValueError):
    """An argument cannot be used. The message names it and says what to do."""
