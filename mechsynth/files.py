"""Writing files so that a reader sees the old content or the new, never a mixture."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from os.path import lexists
from pathlib import Path


def write_atomically(path: Path, content: str | bytes) -> Path:
    with _drafted({path: content}) as drafts, failure_explained(path):
        drafts[path].replace(path)
    return path


def write_together(files: Mapping[Path, str | bytes], stale: Sequence[Path] = ()) -> list[Path]:
    """Write all of `files` and remove all of `stale`, or else change nothing.

    Every old file steps aside before the first new one arrives. Windows refuses to move a file
    that is open, so a lock shows while the old files can still go back.
    """
    backups = {path: _hidden(path, "old") for path in (*files, *stale) if lexists(path)}
    for path in backups:
        with failure_explained(path):
            if path.is_file() and not path.stat().st_mode & 0o222:
                raise PermissionError(errno.EACCES, "The file is read-only")
    with _drafted(files) as drafts:
        try:
            for path, backup in backups.items():
                with failure_explained(path):
                    path.replace(backup)
            for path, draft in drafts.items():
                with failure_explained(path):
                    draft.replace(path)
        except BaseException:  # Ctrl-C too
            _go_back(drafts, backups)
            raise
    for backup in backups.values():
        with suppress(OSError):
            backup.unlink()
    return list(files)


@contextmanager
def failure_explained(path: Path) -> Iterator[None]:
    """The system's own message would name a hidden draft, or no file at all."""
    try:
        yield
    except OSError as error:
        message = f"cannot write {path}: {error.strerror or error}. The old files are unchanged."
        if isinstance(error, PermissionError):
            message += " Check that you may write there, and that no program has the file open."
        explained = type(error)(message)
        explained.errno = error.errno
        raise explained from error


def _go_back(drafts: dict[Path, Path], backups: dict[Path, Path]) -> None:
    for path, draft in drafts.items():
        if not draft.exists():  # it has taken its place already
            with suppress(OSError):
                path.unlink()
    for path, backup in backups.items():
        with suppress(OSError):
            backup.rename(path)
    if left := [f"{backup} to {path.name}" for path, backup in backups.items() if lexists(backup)]:
        raise OSError(f"writing failed, and some old files are hidden. Rename {', '.join(left)}.")


@contextmanager
def _drafted(files: Mapping[Path, str | bytes]) -> Iterator[dict[Path, Path]]:
    """A complete draft beside each file. A failure leaves no draft and no new folder."""
    drafts = {path: _hidden(path, "part") for path in files}
    new_folders = {folder for path in files for folder in path.parents if not lexists(folder)}
    try:
        for path, content in files.items():
            with failure_explained(path):
                _write_draft(drafts[path], path, content)
        yield drafts
    except BaseException:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
        for folder in sorted(new_folders, reverse=True):
            with suppress(OSError):
                folder.rmdir()
        raise


def _hidden(path: Path, ending: str) -> Path:
    return path.parent / f".{path.name}.{secrets.token_hex(4)}.{ending}"


def _write_draft(draft: Path, path: Path, content: str | bytes) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "A folder has that name")
    if path.parent.is_file():
        raise NotADirectoryError(errno.ENOTDIR, f"{path.parent} is a file, not a folder")
    path.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("xb") as stream:
        if path.exists():
            _copy_access(path.stat(), draft)
        stream.write(content.encode() if isinstance(content, str) else content)
        stream.flush()
        os.fsync(stream.fileno())


def _copy_access(old: os.stat_result, draft: Path) -> None:
    """As far as this user and file system allow: anyone may keep a group, only root an owner."""
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(OSError, AttributeError):
            os.chown(draft, owner, group)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))
