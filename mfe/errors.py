"""The errors and warnings that users are meant to read."""


class MFEError(ValueError):
    """Input that mfe cannot work with. The message names the place, the cause and the remedy."""


class ConvergenceWarning(UserWarning):
    """An SVM stopped at its iteration limit, so its weights are approximate."""
