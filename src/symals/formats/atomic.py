"""Write a file whole or not at all."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from symals.errors import FileError
from symals.formats.text import FilePath, path_name

if TYPE_CHECKING:
    from pathlib import Path

_DRAFT_PREFIX, _DRAFT_SUFFIX = ".symals-", ".tmp"
_MOST_LINKS = 40


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace the file in one step. `-` is standard output, and `.gz` compresses."""
    data = content.encode("utf-8", "surrogateescape") if isinstance(content, str) else content
    name = path_name(path)
    if name.lower().endswith(".gz"):
        import gzip

        data = gzip.compress(data, mtime=0)
    if path == "-":
        _write_standard_output(data)
        return
    with _reported(name):
        if (descriptor := _descriptor(name)) is not None:
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
            return
        if _is_stream(name):
            with open(name, "wb") as stream:
                stream.write(data)
            return
        with _draft(name) as (draft, target):
            with open(draft, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)


def check_writable(path: FilePath) -> None:
    """Raise now what `write_atomically` would raise after the work is done."""
    name = path_name(path)
    with _reported(name):
        if (descriptor := _descriptor(name)) is not None:
            os.write(descriptor, b"")
        elif path != "-" and not _is_stream(name):
            with _draft(name):
                pass


def is_standard_output(path: FilePath) -> bool:
    """Whether what is printed would land in the same file."""
    if path == "-":
        return True
    with suppress(OSError, ValueError):
        is_same = os.path.samestat(os.stat(path), os.fstat(sys.stdout.fileno()))
        return is_same and not os.path.samefile(path, os.devnull)
    return False


def remove_drafts(folder: "Path") -> None:
    """Clear away what a killed writer left."""
    for draft in folder.glob(f"{_DRAFT_PREFIX}*{_DRAFT_SUFFIX}"):
        with suppress(OSError):
            draft.unlink()


def _write_standard_output(data: bytes) -> None:
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        sys.stdout.buffer.write(data)
    else:
        sys.stdout.write(data.decode())
    sys.stdout.flush()


def _descriptor(name: str) -> int | None:
    """The open descriptor that a name such as /dev/stdout stands for.

    Opening that name would truncate the file behind it, and write at an offset of its own.
    """
    folders = "/dev/fd", os.path.realpath("/dev/fd"), os.path.realpath("/proc/thread-self/fd")
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isascii() and last.isdigit() and os.path.realpath(folder) in folders:
            return int(last) if os.path.lexists(name) else None
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _is_stream(name: str) -> bool:
    """A device or a pipe is written in place: renaming over it would destroy it."""
    return os.path.exists(name) and not (os.path.isfile(name) or os.path.isdir(name))


@contextmanager
def _draft(name: str) -> Iterator[tuple[str, str]]:
    """A new empty file beside the target, which is what a link points to."""
    target = os.path.realpath(name)
    if os.path.isdir(target) or name.endswith(("/", os.sep)):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    with suppress(FileNotFoundError):
        os.close(os.open(target, os.O_WRONLY))
    draft = os.path.join(
        os.path.dirname(target), _DRAFT_PREFIX + os.urandom(6).hex() + _DRAFT_SUFFIX
    )
    os.close(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666))
    try:
        yield draft, target
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)


@contextmanager
def _reported(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(f"{name}: cannot write: {error.strerror or error}") from error
