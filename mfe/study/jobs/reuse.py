"""Reusing the process of a short job for the next jobs of its rule, which spares their start-up.

A process that has done a job stays as a worker. It listens at a socket in a folder that is private
to one Snakemake process. A new job claims such a socket, hands over its arguments, input and error
stream, and waits for the exit status. If no worker is free, the job does the work itself.

A socket's name starts with a digest of its worker's rule, interpreter, folder and environment. A
job claims only sockets with its own digest. Jobs import this first, so it must import little.
"""

import os
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256

FOLDER_VARIABLE = "MFE_WORKER_SOCKETS"
_IDLE_SECONDS, _POLL_SECONDS = 10, 0.1
_FREE, _ACCEPTED, _LONGEST_MESSAGE = ".free", b"+", 1 << 16

Job = Callable[..., int]


class Workers:
    """The processes that could do a job of `rule` just as this process would."""

    def __init__(self, folder: str, rule: str) -> None:
        self._folder, self._prefix = folder, _context_digest(rule)

    def hand_over(self, arguments: list[str]) -> int | None:
        """Have a free worker do the job. Returns its exit status, or None if none took it."""
        message = b"\0".join(map(os.fsencode, arguments))
        with suppress(OSError):
            for name in os.listdir(self._folder):
                if name.startswith(self._prefix) and name.endswith(_FREE):
                    with suppress(OSError), self._claim(name) as connection:
                        socket.send_fds(connection, [message], [0, 2])
                        if connection.recv(1) == _ACCEPTED:
                            return _exit_status(connection)
        return None

    def add(self, job: Job) -> None:
        """Leave a copy of this process as a worker, which calls `job` with what it is handed."""
        sys.stdout.flush()
        with suppress(OSError), self._listen() as listener:
            if os.fork() == 0:
                try:
                    self._serve(listener, job)
                finally:
                    os._exit(0)

    @contextmanager
    def _address(self, name: str) -> Iterator[str]:
        """A path to `name` in the folder that fits the 107 bytes of a socket's address."""
        descriptor = os.open(self._folder, os.O_RDONLY | os.O_DIRECTORY)
        try:
            yield f"/proc/self/fd/{descriptor}/{name}"
        finally:
            os.close(descriptor)

    def _claim(self, name: str) -> socket.socket:
        """A connection to the worker at `name`. Of several jobs, only one can rename its socket."""
        with self._address(name) as address:
            claimed = f"{address}.taken"
            os.rename(address, claimed)
            connection = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
            connection.connect(claimed)
            os.unlink(claimed)
        return connection

    def _listen(self) -> socket.socket:
        listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with self._address(f"{self._prefix}-{os.urandom(4).hex()}{_FREE}") as address:
            listener.bind(address)
        listener.listen()
        listener.settimeout(_POLL_SECONDS)
        return listener

    def _serve(self, listener: socket.socket, job: Job) -> None:
        from threading import Event, Thread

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


def _context_digest(rule: str) -> str:
    """A digest of the rule, and of this process's interpreter, folder and environment."""
    interpreter = sys.executable, sys.version, tuple(sys.flags), sys.warnoptions, sys.path
    folder = os.getcwd(), os.stat(".").st_ino
    umask = os.umask(0)
    os.umask(umask)
    environment = sorted(os.environ.items()), umask
    return sha256(ascii((rule, interpreter, folder, environment)).encode()).hexdigest()[:32]


def _exit_status(connection: socket.socket) -> int:
    with suppress(OSError):
        if status := connection.recv(1):
            return status[0]
    print("Error: The job's process was killed. It may have run out of memory.", file=sys.stderr)
    return 1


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
