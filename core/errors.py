"""The errors that ringnet raises on purpose."""


class RingnetError(Exception):
    """Base class. The message is complete and can be shown to a user as it is."""


class InputError(RingnetError, ValueError):
    """A file, an argument or a combination of them cannot be used."""
