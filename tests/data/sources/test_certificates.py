"""A chain like the LIBSVM site's, whose root has no subject key identifier."""

import shutil
import ssl
import subprocess
import sys

import pytest
import requests
import urllib3

from mfe.data.sources.download import download
from mfe.errors import MFEError

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")

EXTENSIONS = """
[req]
distinguished_name = name
[name]
[root]
basicConstraints = critical, CA:true
keyUsage = critical, keyCertSign
subjectKeyIdentifier = none
authorityKeyIdentifier = none
[issuer]
basicConstraints = critical, CA:true
keyUsage = critical, keyCertSign
subjectKeyIdentifier = hash
authorityKeyIdentifier = issuer
[site]
subjectAltName = DNS:localhost
authorityKeyIdentifier = keyid
"""


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("chain")
    (folder / "config").write_text(EXTENSIONS)
    for name, signer in (("root", None), ("issuer", "root"), ("site", "issuer")):
        command = "openssl req -x509 -config config -newkey rsa:2048 -nodes -days 2"
        command += f" -subj /CN={name} -extensions {name} -keyout {name}.key -out {name}.pem"
        command += f" -CA {signer}.pem -CAkey {signer}.key" if signer else ""
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    with (folder / "site.pem").open("a") as site:
        site.write((folder / "issuer.pem").read_text())
    return folder


@pytest.fixture
def url(server, chain, monkeypatch):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(chain / "site.pem", chain / "site.key")
    accept = server.get_request

    def secured():
        connection, address = accept()
        return context.wrap_socket(connection, server_side=True), address

    server.get_request = secured
    for variable in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(variable, raising=False)
    return f"https://localhost:{server.server_port}/b"


@pytest.fixture
def strict(monkeypatch):
    """What Python 3.13 does by itself."""
    usual = urllib3.connection.create_urllib3_context

    def create(**options):
        context = usual(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    if sys.version_info < (3, 13):
        monkeypatch.setattr(urllib3.connection, "create_urllib3_context", create)


def test_a_root_that_strict_checks_refuse_is_accepted(url, chain, server, strict, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(chain / "root.pem"))
    with pytest.raises(requests.exceptions.SSLError, match=r"Missing \w+ Key Identifier"):
        requests.get(url)
    assert download(url) == server.files["b"]


def test_the_usual_authorities_need_no_variable(url, chain, server, strict, monkeypatch):
    monkeypatch.setattr(requests.utils, "DEFAULT_CA_BUNDLE_PATH", str(chain / "root.pem"))
    assert download(url) == server.files["b"]


def test_an_unknown_authority_is_refused_at_once(url, pauses):
    with pytest.raises(MFEError, match=r"refused \(unable to get local issuer.*REQUESTS_CA_BUNDLE"):
        download(url)
    assert pauses == []


def test_another_hosts_certificate_is_refused(url, chain, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(chain / "root.pem"))
    with pytest.raises(MFEError, match=r"refused \(IP address mismatch"):
        download(url.replace("localhost", "127.0.0.1"))
