"""The file of the watch's logins: a name and an Argon2id hash on each line, and never a password."""

import os
import re
import stat
import tempfile
import unicodedata
from contextlib import suppress
from pathlib import Path

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from advisor.files.errors import InputError
from advisor.files.text import read_text

MAX_BYTES = 256 * 1024  # of the file: some two thousand logins
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 256  # characters

_NAME = re.compile(r"\w[\w .@-]{0,63}")
_HASHER = PasswordHasher()


def read_logins(path: Path) -> dict[str, str]:
    """The hash of each name. Raises InputError, with the line, for a file that is not such a one."""
    logins = {}
    for number, line in enumerate(map(str.strip, read_text(path, MAX_BYTES).splitlines()), 1):
        name, _, hashed = line.partition(":")
        if line and not line.startswith("#"):
            if not (_NAME.fullmatch(name) and hashed.startswith("$argon2") and hashed.isascii()):
                raise InputError(
                    f"{path}, line {number}: it should be a name and a hash, as `tss-advisor login` writes"
                )
            logins[name] = hashed
    return logins


def set_login(path: Path, name: str, password: str | None) -> None:
    """Add a login or change its password, or with None remove it. A new file can be read by its owner alone."""
    logins, name = read_logins(path) if path.exists() else {}, normalised(name).strip()
    if not _NAME.fullmatch(name):
        raise InputError("NAME: write up to 64 letters, digits, spaces, dots, hyphens and @ signs")
    if password is None:
        if not logins.pop(name, None):
            raise InputError(f"{path}: it has no login named {name}")
    elif SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        logins[name] = _HASHER.hash(normalised(password))
    else:
        raise InputError(f"the password should have from {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters")
    try:
        _replace(path, "".join(f"{each}:{hashed}\n" for each, hashed in logins.items()))
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def is_right(hashed: str | None, password: str) -> bool:
    """Check a password, which takes some 50 ms. With no hash it takes as long, so that names cannot be guessed."""
    if hashed is None:
        _HASHER.hash(normalised(password))
        return False
    try:
        return _HASHER.verify(hashed, normalised(password))
    except (VerificationError, InvalidHashError):
        return False


def normalised(text: str) -> str:
    """The same letters, however a keyboard composed them."""
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode())


def _replace(path: Path, text: str) -> None:
    """Replace the file at one stroke, as a running daemon may read it, and keep its owner and mode."""
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=path.parent, delete=False) as new:
        try:
            new.write(text)
            new.flush()
            with suppress(FileNotFoundError, PermissionError):
                old = path.stat()
                Path(new.name).chmod(stat.S_IMODE(old.st_mode))
                os.chown(new.name, old.st_uid, old.st_gid)
            Path(new.name).replace(path)
        finally:
            Path(new.name).unlink(missing_ok=True)
