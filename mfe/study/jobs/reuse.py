"""A process that has done a short job stays to do the next ones, which spares their start-up.

It waits at a socket in a folder that is private to one Snakemake process. A new job takes such a
socket, hands over its arguments, input and error stream, and waits for the exit status. If nobody
is waiting, it does the work itself. Jobs import this first, so it must import little.
"""

import os
import socket
import sys
from collections.abc import Callable
from contextlib import suppress

FOLDER_VARIABLE = "MFE_WAITING_ROOM"
_PATIENCE_SECONDS, _GLANCE_SECONDS = 10, 0.1
_WAITING, _ACCEPTED, _LONGEST_MESSAGE = ".waiting", b"+", 1 << 16

Job = Callable[..., int]


def hand_over(folder: str, arguments: list[str]) -> int | None:
    """The job's exit status, or None if nobody has taken it."""
    message = b"\0".join(map(os.fsencode, arguments))
    with suppress(OSError):
        for name in os.listdir(folder):
            if name.endswith(_WAITING):
                with suppress(OSError), _claim(os.path.join(folder, name)) as connection:
                    socket.send_fds(connection, [message], [0, 2])
                    if connection.recv(1) == _ACCEPTED:
                        return _outcome(connection)
    return None


def stay(folder: str, job: Job) -> None:
    """Leave a copy of this process behind, which calls `job` with the arguments handed to it."""
    sys.stdout.flush()
    with suppress(OSError), _listen(folder) as listener:
        if os.fork() == 0:
            try:
                _serve(listener, folder, job)
            finally:
                os._exit(0)


def _claim(address: str) -> socket.socket:
    """Of several jobs, only one can rename the socket."""
    claimed = f"{address}.taken"
    os.rename(address, claimed)
    connection = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    connection.connect(claimed)
    os.unlink(claimed)
    return connection


def _outcome(connection: socket.socket) -> int:
    with suppress(OSError):
        if status := connection.recv(1):
            return status[0]
    print("Error: The job's process was killed. It may have run out of memory.", file=sys.stderr)
    return 1


def _listen(folder: str) -> socket.socket:
    listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    listener.bind(os.path.join(folder, os.urandom(4).hex() + _WAITING))
    listener.listen()
    listener.settimeout(_GLANCE_SECONDS)
    return listener


def _serve(listener: socket.socket, folder: str, job: Job) -> None:
    from threading import Event, Thread

    _let_go_of_streams()
    while connection := _next_caller(listener, folder):
        message, (stdin, stderr), _, _ = socket.recv_fds(connection, _LONGEST_MESSAGE, 2)
        connection.send(_ACCEPTED)
        done = Event()
        Thread(target=_end_with_caller, args=(connection, done.is_set), daemon=True).start()
        os.dup2(stderr, 2)
        os.close(stderr)
        with open(stdin, encoding="utf-8") as sys.stdin:
            status = job(*map(os.fsdecode, message.split(b"\0")))
        _let_go_of_streams()
        done.set()
        if status == 0:
            listener = _listen(folder)  # before the answer, upon which the next job starts
        connection.send(bytes([status]))
        if status != 0:
            return


def _next_caller(listener: socket.socket, folder: str) -> socket.socket | None:
    """A job that claims the socket too late is refused, and then works by itself."""
    with listener:
        for _ in range(round(_PATIENCE_SECONDS / _GLANCE_SECONDS)):
            if not os.path.isdir(folder):  # Snakemake has ended
                return None
            with suppress(TimeoutError):
                return listener.accept()[0]
    return None


def _end_with_caller(connection: socket.socket, is_done: Callable[[], bool]) -> None:
    """Whoever stops a job stops only the process that handed it over."""
    with suppress(OSError):
        connection.recv(1)
    if not is_done():
        os._exit(1)


def _let_go_of_streams() -> None:
    """Or whoever reads Snakemake's output would wait for this process too."""
    sys.stderr.flush()
    with open(os.devnull, "r+b") as nothing:
        for stream in range(3):
            os.dup2(nothing.fileno(), stream)
