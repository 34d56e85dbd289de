"""Writing files so that a reader sees the old content or the new, never a part."""

import errno
import os
import secrets
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path


def write_atomically(path: Path, content: str | bytes) -> Path:
    return write_together({path: content})[0]


def write_together(files: Mapping[Path, str | bytes]) -> list[Path]:
    """No file is replaced until all are on the disk."""
    drafts = {path: path.parent / f".{path.name}.{secrets.token_hex(4)}.part" for path in files}
    try:
        for path, content in files.items():
            _write_draft(drafts[path], path, content)
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
    return list(files)


def _write_draft(draft: Path, path: Path, content: str | bytes) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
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
