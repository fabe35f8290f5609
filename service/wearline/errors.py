"""The errors that every layer raises for a request it cannot answer."""


class InputError(ValueError):
    """Input that has no answer. `pointer` is the JSON pointer of the field to change; "" is the whole."""

    def __init__(self, pointer: str, message: str) -> None:
        super().__init__(pointer, message)
        self.pointer = pointer
        self.message = message

    def __str__(self) -> str:
        return f"{self.pointer}: {self.message}" if self.pointer else self.message


class TooLargeError(InputError):
    """Input with more bytes or rows than a stated limit allows."""


class UnreadableError(InputError):
    """Bytes that are not the JSON or form that they claim to be."""
