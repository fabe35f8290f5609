"""How a command ends."""

from enum import IntEnum


class Exit(IntEnum):
    ANSWERED = 0
    REFUSED = 1
    USAGE = 2
    SOME_INVALID = 3
    FILE = 4
    # As a shell reports death by SIGINT and by SIGPIPE.
    INTERRUPTED = 130
    PIPE_CLOSED = 141


EXIT_CODES = """exit codes:
  0  answered, whatever the advice
  1  the file's content was refused
  2  a flag or a WEARLINE_* setting is wrong
  3  a batch was answered, but some assets are invalid
  4  a file cannot be read or written"""


class CommandError(Exception):
    """Ends the command, with one line on stderr for each message."""

    def __init__(self, code: Exit, *messages: str) -> None:
        super().__init__(*messages)
        self.code = code
        self.messages = messages
