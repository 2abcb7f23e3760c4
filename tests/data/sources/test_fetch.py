import bz2
import socket
from unittest.mock import Mock

import pytest

from mfe.data.sources import download, fetch
from mfe.errors import MFEError

pytestmark = [pytest.mark.usefixtures("tiny"), pytest.mark.filterwarnings("ignore:.*Trying again")]


@pytest.fixture
def folder(tmp_path, server):
    folder = tmp_path / "mirror é"
    folder.mkdir()
    for name, content in server.files.items():
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(download, "PATIENCE_SECONDS", 0.4)
    monkeypatch.setattr(download, "CONNECT_SECONDS", 0.4)


def refusal(cache, **arguments):
    """The message of a failed fetch, which must give the advice and leave nothing behind."""
    with pytest.raises(MFEError) as caught:
        fetch("tiny", **arguments)
    message = str(caught.value)
    for advice in ("/site/a.bz2", "/site/b", str(cache), "MFE_DATA_MIRROR", "make demo"):
        assert advice in message
    assert not cache.exists()
    return message


def test_files_are_downloaded_once_and_joined_in_order(server, cache, tiny):
    first, second = fetch("tiny"), fetch("tiny")
    assert first.X.tolist() == second.X.tolist() == tiny
    assert first.y.tolist() == [1, -1, -1]
    assert (first.feature_names, first.class_names) == (["1", "2", "3"], ("no", "yes"))
    assert server.requests == ["/site/a.bz2", "/site/b"]
    assert {file.name: file.read_bytes() for file in cache.iterdir()} == server.files


def test_arguments_override_the_environment(server, cache, tmp_path, monkeypatch):
    monkeypatch.setenv("MFE_DATA_MIRROR", f"{server.url}/variable/")
    fetch("tiny", mirror=f"{server.url}/argument", cache=tmp_path / "other")
    assert (tmp_path / "other" / "b").exists()
    assert not cache.exists()
    fetch("tiny")
    assert server.requests[::2] == ["/argument/a.bz2", "/variable/a.bz2"]


@pytest.mark.parametrize("spell", [str, lambda folder: folder.as_uri(), lambda _: "~/mirror é"])
def test_a_folder_is_a_mirror(spell, folder, server, tiny, monkeypatch):
    monkeypatch.setenv("HOME", str(folder.parent))
    assert fetch("tiny", mirror=spell(folder)).X.tolist() == tiny
    assert server.requests == []


def test_other_bytes_with_the_same_values_pass(folder, tiny):
    (folder / "a.bz2").unlink()
    (folder / "a").write_bytes(b"1.0 1:0.500 2:0 3:2e0 \r\n-1.0 2:-1.25 \r\n")
    assert fetch("tiny", mirror=folder).X.tolist() == tiny


def test_files_put_in_the_cache_by_hand_need_no_network(folder, server, tiny):
    assert fetch("tiny", cache=folder).X.tolist() == tiny
    assert server.requests == []


def test_a_missing_file(server, cache, tmp_path):
    server.files.clear()
    assert "/site/a.bz2: the server answered 404" in refusal(cache)
    assert f"{tmp_path / 'a.bz2'}: No such file" in refusal(cache, mirror=tmp_path)


@pytest.mark.parametrize(
    ("fault", "cause"), [("cut", "cut off"), ("cut without length", "truncated")]
)
def test_a_cut_off_body(fault, cause, server, cache):
    server.fault = fault
    assert cause in refusal(cache)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<html>Please log in</html>", "is not a label"),
        (b"", "empty"),
        (bz2.compress(b"+1 1:0.500001 3:2\n-1 2:-1.25\n"), "expected values"),
        (bz2.compress(b"-1 1:0.5 3:2\n+1 2:-1.25\n"), "expected values"),
        (bz2.compress(b"+1 1:0.5 3:2\n"), "expected values"),
    ],
    ids=["page", "empty", "value", "labels", "sample missing"],
)
def test_wrong_content(content, cause, server, cache):
    server.files["a.bz2"] = content
    assert cause in refusal(cache)


def test_an_oversized_body(cache, monkeypatch):
    monkeypatch.setattr(download, "MAX_BYTES", 20)
    assert "more than 20 bytes" in refusal(cache)


@pytest.mark.parametrize("fault", ["silence", "stall"])
def test_a_server_that_falls_silent(fault, server, cache, impatient):
    server.fault = fault
    assert "nothing more arrived from the server, in the last of 3 tries" in refusal(cache)


def test_a_name_lookup_that_hangs(server, cache, impatient, monkeypatch):
    def hang(*arguments):
        server.finished.wait(30)
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    assert "no name server found 127.0.0.1 in 0.4 seconds." in refusal(cache)


def test_without_a_network_it_waits_one_second(cache, pauses, monkeypatch):
    def unknown(*arguments):
        raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert "no connection to the server (Temporary failure in name" in refusal(cache)
    assert pauses == [1]


def test_a_connection_that_is_never_made_is_not_tried_again(cache, pauses, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", Mock(side_effect=TimeoutError))
    assert "no connection to the server in 10 seconds" in refusal(cache)
    assert pauses == []


def test_passing_faults_are_waited_out(server, pauses, tiny):
    server.faults = [503, 429, "cut"]
    with pytest.warns(UserWarning, match="a.bz2: the server answered 503 .* again in 1 s"):
        assert fetch("tiny").X.tolist() == tiny
    assert pauses == [1, 7, 15]


@pytest.mark.parametrize(("status", "waited"), [(403, []), (502, [1, 4, 15])])
def test_a_lasting_status_is_named(status, waited, server, cache, pauses):
    server.fault = status
    assert f"the server answered {status}" in refusal(cache)
    assert pauses == waited


def test_a_slow_link_may_take_longer_than_the_patience(server, impatient, tiny):
    server.fault = "trickle"
    assert fetch("tiny").X.tolist() == tiny


def test_a_proxys_refusal_is_named(server, cache, monkeypatch):
    monkeypatch.setenv("no_proxy", "none.invalid")
    monkeypatch.setenv("https_proxy", server.url.replace("://", "://me:secret@"))
    message = refusal(cache, mirror=f"https://localhost:{server.server_port}")
    assert "the proxy 127.0.0.1 failed (Tunnel connection failed: 407" in message
    assert "secret" not in message


def test_a_closed_port_and_no_password_in_the_message(cache):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        message = refusal(cache, mirror=f"http://me:secret@127.0.0.1:{reserved.getsockname()[1]}")
    assert "no connection to the server (Connection refused)" in message
    assert "secret" not in message


def test_a_damaged_cached_file_is_fetched_again(server, cache, tiny):
    fetch("tiny")
    (cache / "b").write_bytes(b"-1 1:3\n")
    assert fetch("tiny").X.tolist() == tiny
    assert server.requests[2:] == ["/site/b"]
    assert (cache / "b").read_bytes() == server.files["b"]


def test_a_damaged_cached_file_is_named_if_there_is_no_other(server, cache):
    fetch("tiny")
    (cache / "a.bz2").write_bytes(server.files.pop("a.bz2")[:-10])
    with pytest.raises(MFEError) as caught:
        fetch("tiny")
    assert f"{cache / 'a.bz2'}: the bzip2 file is truncated" in str(caught.value)


def test_a_cache_that_cannot_be_written_is_no_obstacle(cache, tiny):
    cache.write_text("a file in the way")
    with pytest.warns(UserWarning, match="MFE_DATA_CACHE"):
        assert fetch("tiny").X.tolist() == tiny
