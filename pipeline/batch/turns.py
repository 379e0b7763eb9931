"""Let one process on a machine compile a solver while the others wait for the cached result."""

import fcntl
import hashlib
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def first_goes_alone(folder: Path, task: str) -> Iterator[None]:
    """Run the body alone until it has once finished for this `task`, and freely from then on.

    All tasks of a batch share one lock, because different solvers share compiled code.
    """
    folder.mkdir(mode=0o700, exist_ok=True)
    finished = folder / hashlib.sha256(task.encode()).hexdigest()
    if not finished.exists():
        with open(folder / "lock", "a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not finished.exists():
                yield
                finished.touch()
                return
    yield


def forget(batch: str) -> None:
    shutil.rmtree(meeting_place(batch), ignore_errors=True)


def meeting_place(batch: str) -> Path:
    """The folder in which a batch's runs on this machine take their turns."""
    return Path(tempfile.gettempdir(), f"ringnet-batch-{batch}")
