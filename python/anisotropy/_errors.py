"""What the package raises and warns with."""


class InputError(ValueError):
    """An argument or a file is refused. The message names the cause, and the remedy."""


class AnisotropyWarning(UserWarning):
    """A result may not be what was meant, or lies outside its theory's range."""


# Refusals that programs may also catch as the system's own errors.


class MissingFile(InputError, FileNotFoundError):
    pass


class Unwritable(InputError, OSError):
    pass
