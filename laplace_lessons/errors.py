"""The one error that a user's mistake raises, and the one warning about accuracy."""


class InputError(ValueError):
    """A mistake in a user's input. The message says what, where and how to mend it."""


class AccuracyWarning(UserWarning):
    """A result could not be computed to the accuracy that the solver promises."""
