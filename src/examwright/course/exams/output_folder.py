"""Writing an exam's files in a staging folder, and putting all of them in place or none."""

import errno
import glob
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from examwright.errors import UserError
from examwright.files.locks import folder_lock

WAIT_SECONDS = 60.0  # for another command that is moving its files
_TOKEN_BYTES = 4
_EARLIER = ".earlier"  # in a staging folder: the files that are being replaced


class FileMoves:
    """Moves of files and folders, which are undone if the block of `moving_files` fails."""

    def __init__(self, undo: ExitStack) -> None:
        self._undo = undo

    def move(self, source: Path, target: Path) -> None:
        with _explaining_refusal(source):
            self.make_folder(target.parent)
            _move(source, target)
        self._undo.callback(_move, target, source)

    def set_aside(self, folder: Path, name: str) -> None:
        """Give a folder, if it exists, another name beside its present one."""
        if folder.exists():
            self.move(folder, unused_path(folder.with_name(name)))

    def keep(self) -> None:
        """Let the moves so far stand, whatever happens next."""
        self._undo.pop_all()

    def make_folder(self, folder: Path) -> None:
        if not folder.is_dir():
            self.make_folder(folder.parent)
            folder.mkdir()
            self._undo.callback(_remove_if_empty, folder)


@contextmanager
def moving_files(output: Path) -> Iterator[FileMoves]:
    """Moves in the output folder, which one command at a time may make."""
    with _output_lock(output), ExitStack() as undo:
        moves = FileMoves(undo)
        yield moves
        moves.keep()


@dataclass(frozen=True)
class StagedFolder:
    folder: Path
    destination: Path

    def publish(
        self,
        files: Sequence[Path],
        folders: Sequence[Path],
        check: Callable[[], None] = lambda: None,
    ) -> None:
        """Put the files in place, unless `check` raises once no other command can move any.

        `folders` hold one PDF a student. An earlier build's go even if none replace them.
        """
        with moving_files(self.destination.parent) as moves:
            check()
            self.make_room(moves, files, folders)
            for name in self._written(files, folders):
                moves.move(self.folder / name, self.destination / name)

    def make_room(self, moves: FileMoves, files: Sequence[Path], folders: Sequence[Path]) -> None:
        """Take away the files that are to be replaced, and prove that the new ones can be put.

        All old files leave before any new one comes, so a killed command never leaves a mixture.
        """
        for name in [*files, *_split_files(self.destination, folders)]:
            if (old := self.destination / name).is_dir():
                raise UserError("A folder is where a file must go.", "Move it away.", file=str(old))
            if old.exists():
                moves.move(old, self.folder / _EARLIER / name)
        for name in folders:
            _remove_if_empty(self.destination / name)
        for parent in sorted({name.parent for name in self._written(files, folders)}):
            with _explaining_refusal(self.destination / parent):
                moves.make_folder(self.destination / parent)
                tempfile.TemporaryFile(dir=self.destination / parent).close()

    def put_in_place(self, files: Sequence[Path], folders: Sequence[Path]) -> None:
        """Move the new files into the room that `make_room` made. This is not undone."""
        for name in self._written(files, folders):
            _move(self.folder / name, self.destination / name)

    def _written(self, files: Sequence[Path], folders: Sequence[Path]) -> list[Path]:
        return [*files, *_split_files(self.folder, folders)]


@contextmanager
def staged(destination: Path) -> Iterator[StagedFolder]:
    """A staging folder for `destination`, removed when the block ends."""
    output = destination.parent
    was_there = output.exists()
    if destination.exists() and not destination.is_dir():
        cause = "A file is where the exam's folder must go."
        raise UserError(cause, "Move it away.", file=str(destination))
    folder = output / f".{destination.name}.{secrets.token_hex(_TOKEN_BYTES)}.partial"
    try:
        with ExitStack() as in_use:
            # Under the lock, so that nobody takes it for abandoned before it has its own.
            with _output_lock(output):
                _remove_abandoned(destination)
                folder.mkdir(parents=True)
                in_use.enter_context(folder_lock(folder))
            yield StagedFolder(folder, destination)
    except OSError as error:
        cause = f"The exam's files cannot be written: {error.strerror or error}."
        mend = "Make sure that there is space, and that you may write there; then try again."
        raise UserError(cause, mend, file=str(destination)) from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        if not was_there:
            _remove_if_empty(output)


def unused_path(path: Path) -> Path:
    """`path`, or failing that the same with a number after its name."""
    found, number = path, 1
    while found.exists():
        number += 1
        found = path.with_name(f"{path.stem}-{number}{path.suffix}")
    return found


@contextmanager
def _output_lock(output: Path) -> Iterator[None]:
    output.mkdir(parents=True, exist_ok=True)
    with folder_lock(output, WAIT_SECONDS) as is_held:
        if not is_held:
            cause = "Another command is putting its files there."
            raise UserError(cause, "Let it finish, and try again.", file=str(output))
        yield


def _remove_abandoned(destination: Path) -> None:
    """Remove the staging folders of commands that were killed."""
    token = "[0-9a-f]" * 2 * _TOKEN_BYTES
    for folder in destination.parent.glob(f".{glob.escape(destination.name)}.{token}.partial"):
        with suppress(OSError), folder_lock(folder) as is_abandoned:
            if is_abandoned:
                shutil.rmtree(folder, ignore_errors=True)


def _split_files(root: Path, folders: Sequence[Path]) -> list[Path]:
    return [path.relative_to(root) for name in folders for path in (root / name).glob("*.pdf")]


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.move(source, target)  # a folder of the exam is a link to another drive


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def _explaining_refusal(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        mend = "Close any program that has it open, make sure that you may write there, and retry."
        raise UserError("It cannot be replaced.", mend, file=str(path)) from error
