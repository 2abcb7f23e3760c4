"""Run a command as if on a terminal."""

import os
import pty
import re
import signal
import subprocess
import termios
from contextlib import suppress


class OnTerminal:
    def __init__(self, command, **options):
        self._ours, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, (24, 100))
        self.shown = b""
        self._process = subprocess.Popen(
            command,
            stdout=theirs,
            stderr=theirs,
            start_new_session=True,
            # A suite that runs in the background passes on an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            **options,
        )
        os.close(theirs)

    def wait_for(self, pattern):
        while not re.search(pattern, self.shown):
            assert self._read(), self.shown.decode()

    def is_running(self):
        return self._process.poll() is None

    def press_ctrl_c(self):
        os.killpg(self._process.pid, signal.SIGINT)

    def interrupt(self):
        self.press_ctrl_c()
        return self.wait()

    def wait(self):
        """The exit status, once every process has let go of the terminal."""
        while self._read():
            pass
        os.close(self._ours)
        return self._process.wait()

    def _read(self):
        with suppress(OSError):  # how Linux reports the end
            self.shown += (chunk := os.read(self._ours, 4096))
            return chunk
        return b""
