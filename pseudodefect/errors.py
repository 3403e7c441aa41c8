"""The one exception that users are meant to see."""


class InputError(ValueError):
    """Something in the input that the user can mend. The message says how."""
