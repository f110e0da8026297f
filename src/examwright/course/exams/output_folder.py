"""Writing an exam's files out of sight, and putting them in place only when all are whole."""

import glob
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from examwright.errors import UserError

_TOKEN_BYTES = 4


@dataclass(frozen=True)
class StagedFolder:
    folder: Path
    destination: Path

    def publish(self, files: Sequence[Path], folders: Sequence[Path]) -> None:
        """`folders` hold one PDF a student. An earlier build's go even if none replace them."""
        for name in folders:
            for stale in (self.destination / name).glob("*.pdf"):
                with _explained(stale):
                    stale.unlink()
            with suppress(OSError):
                (self.destination / name).rmdir()
        split = [
            x.relative_to(self.folder) for n in folders for x in (self.folder / n).glob("*.pdf")
        ]
        for name in [*files, *split]:
            target = self.destination / name
            with _explained(target):
                target.parent.mkdir(parents=True, exist_ok=True)
                (self.folder / name).replace(target)

    @contextmanager
    def setting_aside(self, other: Path) -> Iterator[None]:
        """Move the destination's present files away, and back if the block fails."""
        if not self.destination.exists():
            yield
            return
        other = unused_path(other)
        with _explained(self.destination):
            self.destination.rename(other)
        try:
            yield
        except BaseException:
            other.rename(self.destination)
            raise


@contextmanager
def staged(destination: Path) -> Iterator[StagedFolder]:
    output = destination.parent
    was_there = output.exists()
    if destination.exists() and not destination.is_dir():
        cause = "A file is where the exam's folder must go."
        raise UserError(cause, "Move it away.", file=str(destination))
    folder = output / f".{destination.name}.{secrets.token_hex(_TOKEN_BYTES)}.partial"
    try:
        folder.mkdir(parents=True)
        yield StagedFolder(folder, destination)
        token = "[0-9a-f]" * 2 * _TOKEN_BYTES
        for killed in output.glob(f".{glob.escape(destination.name)}.{token}.partial"):
            shutil.rmtree(killed, ignore_errors=True)
    except OSError as error:
        cause = f"The exam's files cannot be written: {error.strerror or error}."
        mend = "Make sure that there is space, and that you may write there; then build again."
        raise UserError(cause, mend, file=str(destination)) from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        if not was_there:
            with suppress(OSError):
                output.rmdir()


def unused_path(path: Path) -> Path:
    """`path`, or failing that the same with a number after its name."""
    found, number = path, 1
    while found.exists():
        number += 1
        found = path.with_name(f"{path.stem}-{number}{path.suffix}")
    return found


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        mend = "Close any program that has it open, and build again."
        raise UserError("It cannot be replaced.", mend, file=str(path)) from error
