"""Tell a file's format from its content, and read the formats that are tables."""

import re
from pathlib import Path

from mfe.data.formats.arff import read_arff
from mfe.data.formats.cls import is_cls
from mfe.data.formats.delimited import read_delimited
from mfe.data.formats.excel import read_excel
from mfe.data.formats.gct import read_gct
from mfe.data.formats.geo import read_geo
from mfe.data.formats.hdf5.anndata import read_anndata
from mfe.data.formats.parquet import read_parquet
from mfe.data.grid.source import decode, read_bytes
from mfe.data.grid.table import Table
from mfe.data.reading.options import NO_NEEDS, Needs, ReadOptions
from mfe.errors import MFEError

_UNSUPPORTED = {
    rb"\xd0\xcf\x11\xe0": "old .xls and encrypted workbooks are not read. Save it as xlsx or CSV",
    rb"\x80[\x02-\x05]": "pickles are not read, because they can run code. Save it as CSV",
    rb"RD[AX][23]\n|X\n\0": "R data files are not read. Save it with write.csv",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\0 ]": (
        "only gzip, bzip2, xz and a zip of one file are unpacked. Unpack it first"
    ),
    rb"(?i)\s*<(!doctype|html|\?xml)": "this is a web page or XML. Download or save it as CSV",
}
_BINARY = {
    rb"PK\x03\x04": "xlsx",
    rb"MATLAB \d": "mat",
    rb"\x89HDF": "h5ad",
    rb"PAR1[\0-\x08\x15]": "parquet",
}
_TEXT = {
    r'("?sep=.+)?[\s,;"]*+#1[.,][23][\s,;"]': "gct",
    r'(?i)(.*+\n){0,8}?[ "]*+(!series_\w+[\t,;" ]|\^(database|dataset|series|platform) *=)': "geo",
    r'(?i)([\s,;]*+"?%.*+)*+[\s,;]*+"?@(relation|attribute)\s': "arff",
    r"(\s*+#.*+|\s*+[-+.\d]++[ \t]*+\n)*+"  # comments, and samples that are all zero
    r"\s*([-+.\deE]+|\d+:[-+.\deE]+)[ \t]+(qid:\d+[ \t]+)?\d+:[^\s,;:]+(\s|\Z)": "libsvm",
}


class DataFile:
    """A file's unpacked content and its format: one of `FORMATS`, or "cls"."""

    def __init__(self, path: str | Path, options: ReadOptions, notes: list[str]) -> None:
        self.source = str(path)
        self.data = read_bytes(path)
        self.text = ""
        for signature, problem in _UNSUPPORTED.items():
            if re.match(signature, self.data):
                raise MFEError(f"{path}: {problem}.")
        suffixes = [suffix.lower() for suffix in Path(path).suffixes]
        found = [kind for signature, kind in _BINARY.items() if re.match(signature, self.data)]
        if ".mat" in suffixes and b"\0" in self.data[:4]:  # version 4 has no signature
            found.append("mat")
        self.format = options.format or next(iter(found), "")
        if self.format not in _BINARY.values():
            self.text, self.data = decode(self.data, self.source, options.encoding, notes), b""
            self.format = self.format or _text_format(self.text, suffixes)

    def table(
        self,
        options: ReadOptions,
        notes: list[str],
        needs: Needs = NO_NEEDS,
        taken: str | None = None,
    ) -> Table:
        """`taken` is the source of a worksheet that has been read already."""
        match self.format:
            case "xlsx":
                return read_excel(self.data, self.source, options, notes, taken)
            case "h5ad":
                return read_anndata(self.data, self.source, options, needs, notes)
            case "parquet":
                return read_parquet(self.data, self.source)
            case "gct":
                return read_gct(self.text, self.source, options, notes)
            case "geo":
                return read_geo(self.text, self.source, options, notes)
            case "arff":
                return read_arff(self.text, self.source, notes)
        return read_delimited(self.text, self.source, options, notes)


def _text_format(text: str, suffixes: list[str]) -> str:
    if is_cls(text):
        return "cls"
    for signature, kind in _TEXT.items():
        if re.match(signature, text):
            return kind
    # A broken CLS file deserves a message about CLS; any other name may be hiding a table.
    return "cls" if ".cls" in suffixes and re.match(r"\s*(\d+\s|#numeric)", text) else "csv"
