"""The places that a data file can come from: the cache, a mirror or the LIBSVM site."""

import os
import re
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from platformdirs import user_cache_path

from mfe.errors import MFEError

LIBSVM_SITE = "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/binary"

Place = Path | str  # a path on this machine, or a URL


def cache_folder(cache: str | Path | None = None) -> Path:
    chosen = cache or os.environ.get("MFE_DATA_CACHE") or user_cache_path("mfe") / "data"
    return _absolute(chosen)


def upstream(mirror: str | Path | None = None) -> Place:
    """The folder or URL that fills the cache."""
    chosen = str(mirror or os.environ.get("MFE_DATA_MIRROR") or LIBSVM_SITE)
    if chosen.startswith("file://"):
        return Path(url2pathname(urlsplit(chosen).path))
    return chosen.rstrip("/") if "://" in chosen else _absolute(chosen)


def locate(folder: Place, name: str) -> Place:
    if isinstance(folder, str):
        return f"{folder}/{name}"
    # Some browsers unpack what they download.
    packed, unpacked = folder / name, folder / name.removesuffix(".bz2")
    return unpacked if os.path.isfile(unpacked) and not os.path.exists(packed) else packed


def read(file: Place) -> bytes:
    try:
        if isinstance(file, Path):
            return file.read_bytes()
        from mfe.data.sources.download import download  # requests is slow to import

        return download(file)
    except OSError as error:
        raise MFEError(f"{shown(file)}: {error.strerror}.") from error
    except MFEError as error:
        raise MFEError(shown(f"{file}: {error}.")) from error


def shown(place: Place) -> str:
    """The place as messages and logs show it, without the password that a URL may hold."""
    return re.sub(r"://[^/]*@", "://", str(place))


def _absolute(path: str | Path) -> Path:
    return Path(os.path.expanduser(path)).absolute()
