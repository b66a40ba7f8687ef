"""The file that holds the pack: made if need be, and locked. The kernel formats and checks it."""
import fcntl
import os
import stat
import time

from . import Refusal

IDENTITY = b"GLASSHOUSE PACK, FORMAT 1\n"
IDENTITY_OFFSET = 4096
LOCK_PATIENCE = 1.0  # the QEMU of a launcher that was just killed may not have gone yet


def default_path() -> str:
    data = os.environ.get("XDG_DATA_HOME", "")
    folder = os.path.join(data if os.path.isabs(data) else os.path.expanduser("~/.local/share"),
                          "glasshouse")
    os.makedirs(folder, exist_ok=True)
    return os.path.join(folder, "system.pack")


def brand(descriptor: int, size: int) -> None:
    os.pwrite(descriptor, IDENTITY, IDENTITY_OFFSET)
    os.ftruncate(descriptor, size)


def lock(descriptor: int, path: str) -> None:
    deadline = time.monotonic() + LOCK_PATIENCE
    while True:
        try:
            return fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() > deadline:
                raise Refusal(f"{path}: another launcher has this pack open; "
                              "--pack can name a different one") from None
            time.sleep(0.05)


def open_pack(path: str, size: int) -> int:
    """The lock lasts as long as any process has the descriptor, QEMU included."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    if not stat.S_ISREG(os.fstat(descriptor).st_mode):
        raise Refusal(f"{path}: it is not a plain file")
    lock(descriptor, path)
    length = os.fstat(descriptor).st_size
    was_half_made = length == IDENTITY_OFFSET + len(IDENTITY) and \
        os.pread(descriptor, length, 0) == bytes(IDENTITY_OFFSET) + IDENTITY
    if length == 0 or was_half_made:
        brand(descriptor, size)
        os.fsync(descriptor)
        folder = os.open(os.path.dirname(os.path.realpath(path)), os.O_RDONLY)
        os.fsync(folder)
        os.close(folder)
    return descriptor
