"""Runs `pricinggrid serve` on loopback for as long as a client needs it."""

import os
import re
import shutil
import subprocess
import tempfile
import time
import weakref
from pathlib import Path
from typing import IO

from ._errors import UnavailableError

START_SECONDS = 60
STOP_SECONDS = 30


class Tool:
    """A service of this process's own. It reads a pipe from this process, and so ends even if this one is killed."""

    def __init__(self, program: str | os.PathLike[str] | None, data: str | os.PathLike[str] | None) -> None:
        command = [_find(program), "serve", "--host", "127.0.0.1", "--port", "0", "--grpc-port", "0"]
        command.append("--until-input-ends")
        if data is not None:
            command += ["--data", os.fspath(data)]

        # A file, unlike a pipe, never fills up and holds the service.
        handle, log_path = tempfile.mkstemp(prefix="pricinggrid-", suffix=".log")
        log = os.fdopen(handle, "wb")

        # In a session or a group of its own, the service is spared the Ctrl-C that stops one call.
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.stop = weakref.finalize(self, _stop, self._process, log, Path(log_path), os.getpid())
        try:
            self.url = self._wait_for_address(Path(log_path))
        except BaseException:
            self.stop()
            raise

    def has_stopped(self) -> bool:
        return self._process.poll() is not None

    def _wait_for_address(self, log: Path) -> str:
        deadline = time.monotonic() + START_SECONDS
        while True:
            is_too_late = self.has_stopped() or time.monotonic() > deadline
            printed = log.read_text(encoding="utf-8", errors="replace")
            if found := re.search(r"Serving JSON at (\S+) ", printed):
                return found[1]
            if is_too_late:
                raise UnavailableError(f"pricinggrid serve did not start. {printed.strip()}")
            time.sleep(0.02)


def _find(program: str | os.PathLike[str] | None) -> str:
    if named := program or os.environ.get("PRICINGGRID_PROGRAM"):
        places = [os.fspath(named)]
    else:
        places = ["pricinggrid", os.path.expanduser("~/.dotnet/tools/pricinggrid")]

    for place in places:
        if found := shutil.which(place) or shutil.which(f"{place}.exe"):
            return found
    raise UnavailableError(
        f"The program was not found as {' or '.join(places)}. Install it as a .NET tool, "
        "or give its path as `program` or in PRICINGGRID_PROGRAM."
    )


def _stop(process: "subprocess.Popen[bytes]", log: IO[bytes], log_path: Path, owner: int) -> None:
    # A forked copy of the process that started the service does not own it.
    if os.getpid() != owner:
        return

    # Windows can only kill a process, so there the end of its input stops it. Elsewhere a fork may hold that pipe open.
    if os.name != "nt":
        process.terminate()
    try:
        process.communicate(timeout=STOP_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
    log.close()
    log_path.unlink(missing_ok=True)
