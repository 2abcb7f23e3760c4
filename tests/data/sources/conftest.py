"""A small data set in a catalogue of its own, and a server on loopback that offers it."""

import bz2
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import numpy as np
import pytest

from mfe.data.sources import catalogue, download, places, value_digest

TEXTS = {"a.bz2": b"+1 1:0.5 3:2\n-1 2:-1.25\n", "b": b"-1 1:3 2:4\n"}
X = np.array([[0.5, 0, 2], [0, -1.25, 0], [3, 4, 0]])
Y = np.array([1.0, -1, -1])


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.rpartition("/")[2]
        server.requests.append(self.path)
        fault = server.faults.pop(0) if server.faults else server.fault
        if fault == "silence":
            server.finished.wait(30)
            return
        if isinstance(fault, int) or name not in server.files:
            self.send_response(fault or 404)
            if fault == 429:
                self.send_header("Retry-After", "7")
            self.end_headers()
            return
        body = server.files[name]
        self.send_response(200)
        if fault != "cut without length":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if fault == "trickle":
            for byte in body:
                self.wfile.write(bytes([byte]))
                server.finished.wait(0.02)
            return
        self.wfile.write(body[:-10] if fault else body)
        if fault == "stall":
            server.finished.wait(30)

    def do_CONNECT(self):
        self.send_error(407)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.files = {"a.bz2": bz2.compress(TEXTS["a.bz2"]), "b": TEXTS["b"]}
        server.faults = []  # for the first requests, before `fault` holds
        server.requests, server.fault, server.finished = [], None, threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.finished.set()
        server.shutdown()


@pytest.fixture(autouse=True)
def cache(tmp_path, server, monkeypatch):
    """An empty cache. The server stands in for the LIBSVM site, so no test can reach that."""
    monkeypatch.setenv("MFE_DATA_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("MFE_DATA_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(places, "LIBSVM_SITE", f"{server.url}/site")
    return tmp_path / "cache"


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """Those between tries, which are noted and not taken."""
    taken = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=taken.append))
    return taken


@pytest.fixture
def tiny(monkeypatch):
    """Puts the data set "tiny" in the catalogue, and returns its values."""
    files = {"a.bz2": value_digest(X[:2], Y[:2]), "b": value_digest(X[2:], Y[2:])}
    entry = catalogue.Entry("tiny", "paper", 3, 3, value_digest(X, Y), "", ["no", "yes"], files)
    monkeypatch.setattr(catalogue, "load_catalogue", lambda: {"tiny": entry})
    return X.tolist()
