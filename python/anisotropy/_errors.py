"""What the package raises and warns with."""


class InputError(ValueError):
    """An argument or a file is refused. The message names the cause, and the remedy."""


class AnisotropyWarning(UserWarning):
    """A result may not be what was meant, or lies outside its theory's range."""


class WrongKind(InputError):
    """A file is not of the kind that was looked for, so that another reader may be tried."""


# Refusals that programs may also catch as the system's own errors.


class MissingFile(InputError, FileNotFoundError):
    pass


class Unwritable(InputError, OSError):
    pass
