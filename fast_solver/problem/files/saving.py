"""Every file that we write goes through ``save``, so that a failed write loses nothing.

A file is written as a draft beside its place, and renamed when it is whole. A stream, a pipe or a
device has no earlier content to protect and must not be replaced, so it is written in place.
"""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# How a folder refuses a draft or its renaming, though the file itself may be written.
CANNOT_REPLACE = errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY, errno.EINVAL, errno.ENOTSUP
ACL = "system.posix_acl_access"


def save(
    path: str | os.PathLike[str], data: bytes | Iterable[bytes], *, parents: bool = False
) -> None:
    """Write all of ``data`` to ``path``, or leave an earlier file as it was.

    An earlier file keeps its mode, its ACL, its owner and its links. With ``parents``, missing
    folders are made. An OSError names ``path``, and never the draft.
    """
    if not isinstance(data, bytes):
        gathered = io.BytesIO()
        gathered.writelines(data)
        data = gathered.getvalue()
    path = Path(path)
    with errors_naming(path):
        if (descriptor := descriptor_named_by(path)) is not None:
            for stream in filter(None, [sys.stdout, sys.stderr]):
                with suppress(OSError):  # what was printed comes first
                    stream.flush()
            with open(descriptor, "wb", closefd=False) as file:
                file.write(data)
        elif (earlier := writable_status(path)) is None:
            if parents:
                path.parent.mkdir(parents=True, exist_ok=True)
            replace(path, data, None)
        elif not stat.S_ISREG(earlier.st_mode):
            path.write_bytes(data)
        elif earlier.st_nlink != 1:  # its other names would keep the old content
            overwrite(path, data)
        else:
            try:
                replace(path, data, earlier)
            except OSError as error:
                if error.errno not in CANNOT_REPLACE:
                    raise
                overwrite(path, data)


def check_writable(path: str | os.PathLike[str], *, parents: bool = False) -> None:
    """Raise now what ``save`` would raise after the work is done. Nothing is left behind."""
    path = Path(path)
    with errors_naming(path):
        if (descriptor := descriptor_named_by(path)) is not None:
            os.write(descriptor, b"")
        elif writable_status(path) is None:
            folder = path.resolve().parent
            if parents:
                folder = next(filter(Path.exists, [folder, *folder.parents]), folder)
            with draft_in(folder) as draft:
                draft.touch(exist_ok=False)


def descriptor_named_by(path: Path) -> int | None:
    """1 for /dev/stdout, 5 for /dev/fd/5, and None for a name that is no stream of this process.

    Opening such a name afresh would empty the log that the stream is appended to.
    """
    for _ in range(40):  # links, after which the system gives up too
        if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name) if path.exists() else None
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def writable_status(path: Path) -> os.stat_result | None:
    """The status of what is at ``path``, or None if nothing is. Raises if we may not write it."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    if not stat.S_ISFIFO(status.st_mode):
        os.close(os.open(path, os.O_WRONLY))
    elif not os.access(path, os.W_OK):  # to open and close a pipe would end its reader's input
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    return status


def replace(path: Path, data: bytes, earlier: os.stat_result | None) -> None:
    target = path.resolve()
    with draft_in(target.parent) as draft:
        draft.touch(0o600 if earlier else 0o666, exist_ok=False)
        with draft.open("wb") as file:
            file.write(data)
            if earlier:
                file.flush()
                os.fsync(file.fileno())  # or a power cut could leave neither version
        if earlier:
            if hasattr(os, "chown"):
                os.chown(draft, earlier.st_uid, earlier.st_gid)
            copy_acl(target, draft)
            draft.chmod(stat.S_IMODE(earlier.st_mode))
        draft.replace(target)


def copy_acl(earlier: Path, draft: Path) -> None:
    """Under an ACL, the mode shows its mask in the group's place. Alone, that lets the group in."""
    if sys.platform != "linux":
        return
    try:
        if ACL in os.listxattr(earlier):
            os.setxattr(draft, ACL, os.getxattr(earlier, ACL))
        elif ACL in os.listxattr(draft):  # inherited from the folder
            os.removexattr(draft, ACL)
    except OSError as error:
        if error.errno != errno.ENOTSUP:  # a file system without ACLs
            raise


def overwrite(path: Path, data: bytes) -> None:
    """Write into a file that cannot be replaced, and put its content back if that fails."""
    earlier = path.read_bytes()
    try:
        with path.open("r+b") as file:
            file.write(data)
            file.truncate()
    except BaseException:
        with suppress(OSError), path.open("r+b") as file:
            file.truncate(len(earlier))
            file.write(earlier)
        raise


@contextmanager
def draft_in(folder: Path) -> Iterator[Path]:
    draft = folder / f".draft-{os.urandom(6).hex()}.tmp"
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def errors_naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
