import bz2
import gzip
import lzma
import tracemalloc
import zipfile

import pytest

from mfe.data.reading import limits
from tests.data.writers import h5ad, tsv, xlsx, zipped

PACKED = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": lambda data: zipped({"data": data}),
    "zip of macOS": lambda data: zipped({"a/": "", "a/data": data, "__MACOSX/a/._data": "x"}),
    "gzip in a zip": lambda data: zipped({"data.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize("writer", [lambda study: tsv(study).encode(), xlsx, h5ad])
@pytest.mark.parametrize("kind", PACKED)
def test_whole_and_truncated(study, read, refusal, check, kind, writer):
    data = PACKED[kind](writer(study))
    check(read(data))
    assert "truncated" in refusal(data[:-30])


@pytest.mark.parametrize("kind", ["gzip", "bzip2", "xz", "zip"])
def test_a_bomb_is_refused_before_it_is_kept(refusal, monkeypatch, kind):
    size = 8_000_000
    data = PACKED[kind](bytes(size))
    monkeypatch.setattr(limits, "MAX_BYTES", size - 1)
    monkeypatch.setattr("mfe.data.grid.source._CHUNK", 100_000)
    tracemalloc.start()
    try:
        assert "bytes unpacked are past the limit" in refusal(data)
        assert tracemalloc.get_traced_memory()[1] < size / 2
    finally:
        tracemalloc.stop()


def test_zip_archives_that_are_not_read(study, refusal):
    assert "holds 2 files (a.tsv, b.tsv)" in refusal(zipped({"a.tsv": "", "b.tsv": ""}))
    assert "Unpack it first" in refusal(zipped({"a.tsv": tsv(study)}, zipfile.ZIP_BZIP2))
