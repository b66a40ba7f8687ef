"""The launcher starts QEMU and moves text. It emulates and compiles nothing."""

VERSION = "0.1.0"

NORMAL = 0
ABNORMAL = 1
USAGE = 2
TIME_LIMIT = 124
SYSTEM_FAILURE = 125


class Refusal(Exception):
    """A reason to stop, for the user, with the exit status that goes with it."""

    def __init__(self, message: str, status: int = USAGE) -> None:
        super().__init__(message)
        self.status = status
