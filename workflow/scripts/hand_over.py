"""Hand a job to a worker, or else become its script. Arguments: SCRIPT ARGUMENT...

mfe/study/jobs/reuse.py describes the workers. This runs once for each short job, under
``python -S``. Importing mfe, or even `os` and `socket`, would take longer than all the rest.
"""

import _signal
import _socket
import posix
import sys
import time

_FREE, _ACCEPTED = ".free", b"+"
_PRIME = 2**128 - 159


def main(script: str, *arguments: str) -> int:
    if folder := posix.environ.get(b"MFE_WORKER_SOCKETS"):
        context = _context_digest()
        job = script.rpartition("/")[2].removesuffix(".py")
        if worker := _hand_over(folder, context, [job, str(time.process_time()), *arguments]):
            return _exit_status(worker)
        posix.putenv("MFE_WORKER_CONTEXT", context)
    posix.execv(sys.executable, [sys.executable, "-P", script, *arguments])


def _context_digest() -> str:
    """A digest of this process's interpreter, folder and environment."""
    umask = posix.umask(0)
    posix.umask(umask)
    folder = posix.getcwd(), posix.stat(".").st_ino
    context = sys.executable, sys.version, folder, sorted(posix.environ.items()), umask
    return f"{int.from_bytes(ascii(context).encode()) % _PRIME:032x}"


def _hand_over(folder: bytes, context: str, request: list[str]) -> _socket.socket | None:
    """The connection to a free worker that has accepted the job, if there is one."""
    try:
        # A path by way of the open folder fits the 107 bytes of a socket's address.
        within = f"/proc/self/fd/{posix.open(folder, posix.O_RDONLY | posix.O_DIRECTORY)}"
        names = posix.listdir(within)
    except OSError:
        return None
    message = "\0".join(request).encode(sys.getfilesystemencoding(), "surrogateescape")
    streams = b"".join(stream.to_bytes(4, sys.byteorder) for stream in (0, 2))
    for name in names:
        if name.startswith(context) and name.endswith(_FREE):
            try:
                worker = _claim(f"{within}/{name}")
                worker.sendmsg([message], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, streams)])
                if worker.recv(1) == _ACCEPTED:
                    return worker
            except OSError:
                continue
    return None


def _claim(address: str) -> _socket.socket:
    """A connection to the worker at `address`. Of several jobs, only one can rename its socket."""
    claimed = f"{address}.taken"
    posix.rename(address, claimed)
    worker = _socket.socket(_socket.AF_UNIX, _socket.SOCK_SEQPACKET)
    worker.connect(claimed)
    posix.unlink(claimed)
    return worker


def _exit_status(worker: _socket.socket) -> int:
    _signal.pthread_sigmask(_signal.SIG_UNBLOCK, [_signal.SIGINT])  # `mfe run` holds it back
    try:
        status = worker.recv(1)
    except OSError:
        status = b""
    if not status:
        message = "Error: The job's process was killed. It may have run out of memory."
        print(message, file=sys.stderr, flush=True)
    return status[0] if status else 1


if __name__ == "__main__":
    if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
        _signal.signal(_signal.SIGINT, _signal.SIG_DFL)  # Ctrl-C acts at once, with no traceback
    posix._exit(main(*sys.argv[1:]))
