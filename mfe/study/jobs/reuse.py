"""Reusing the process of a short job for the next jobs, which spares their start-up.

A process that has done a job stays as a worker. It listens at a socket in a folder that is private
to one Snakemake process. A new job starts as workflow/scripts/hand_over.py, which claims such a
socket, hands over its arguments, input and error stream, and waits for the exit status. If no
worker is free, the job does the work itself.

A socket's name starts with its worker's context, a digest of the interpreter, folder and
environment. A job claims only sockets with its own context.
"""

import os
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread

# hand_over.py repeats these, as it cannot afford to import them.
FOLDER_VARIABLE, _CONTEXT_VARIABLE = "MFE_WORKER_SOCKETS", "MFE_WORKER_CONTEXT"
_FREE, _ACCEPTED = ".free", b"+"

_IDLE_SECONDS, _POLL_SECONDS = 10, 0.1
_LONGEST_MESSAGE = 1 << 16

Job = Callable[..., int]


class Workers:
    """The processes that could do a job just as this process would."""

    def __init__(self, folder: str, context: str) -> None:
        self._folder, self._context = folder, context

    @classmethod
    def like_this_process(cls) -> "Workers | None":
        """None unless the job looked for a worker before it started this process."""
        context = os.environ.pop(_CONTEXT_VARIABLE, None)
        return cls(os.environ[FOLDER_VARIABLE], context) if context else None

    def add(self, job: Job) -> None:
        """Leave a copy of this process as a worker, which calls `job` with what it is handed."""
        sys.stdout.flush()
        with suppress(OSError), self._listen() as listener:
            if os.fork() == 0:
                try:
                    self._serve(listener, job)
                finally:
                    os._exit(0)

    def _listen(self) -> socket.socket:
        listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        # A path by way of the open folder fits the 107 bytes of a socket's address.
        folder = os.open(self._folder, os.O_RDONLY | os.O_DIRECTORY)
        try:
            listener.bind(f"/proc/self/fd/{folder}/{self._context}-{os.urandom(4).hex()}{_FREE}")
        finally:
            os.close(folder)
        listener.listen()
        listener.settimeout(_POLL_SECONDS)
        return listener

    def _serve(self, listener: socket.socket, job: Job) -> None:
        _close_streams()
        while connection := self._next_caller(listener):
            message, (stdin, stderr), _, _ = socket.recv_fds(connection, _LONGEST_MESSAGE, 2)
            connection.send(_ACCEPTED)
            done = Event()
            Thread(target=_end_with_caller, args=(connection, done.is_set), daemon=True).start()
            os.dup2(stderr, 2)
            os.close(stderr)
            with open(stdin, encoding="utf-8") as sys.stdin:
                status = job(*map(os.fsdecode, message.split(b"\0")))
            _close_streams()
            done.set()
            try:
                if status != 0:
                    return
                listener = self._listen()  # before the answer, upon which the next job starts
            finally:
                connection.send(bytes([status]))

    def _next_caller(self, listener: socket.socket) -> socket.socket | None:
        """The next job's connection, or None if none comes soon. A later job works by itself."""
        with listener:
            for _ in range(round(_IDLE_SECONDS / _POLL_SECONDS)):
                if not os.path.isdir(self._folder):  # Snakemake has ended
                    return None
                with suppress(TimeoutError):
                    return listener.accept()[0]
        return None


def _end_with_caller(connection: socket.socket, is_done: Callable[[], bool]) -> None:
    """End the worker if its caller ends first, since Snakemake stops only the caller."""
    with suppress(OSError):
        connection.recv(1)
    if not is_done():
        os._exit(1)


def _close_streams() -> None:
    """Point the standard streams at nothing, or a reader of Snakemake's would wait for this."""
    sys.stderr.flush()
    with open(os.devnull, "r+b") as nothing:
        for stream in range(3):
            os.dup2(nothing.fileno(), stream)
