"""Fill the cache of compiled code, before many jobs would each do so."""

from typing import Any

from mfe.files import write_text
from mfe.warmup import compile_all


def run(flag: str, *, variants: list[dict[str, Any]]) -> None:
    compile_all([(variant["method"], variant) for variant in variants])
    write_text(flag, "")
