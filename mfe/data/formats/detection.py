"""Tell a file's format from its content, and read the formats that are tables."""

import os
import re
from functools import cached_property
from pathlib import Path
from typing import Any

from mfe.data.formats.arff import read_arff
from mfe.data.formats.cls import is_cls
from mfe.data.formats.delimited import read_delimited
from mfe.data.formats.excel import OLD_WORKBOOK, read_excel
from mfe.data.formats.gct import read_gct
from mfe.data.formats.geo import read_geo
from mfe.data.formats.hdf5.access import read_hdf5
from mfe.data.formats.hdf5.anndata import anndata_matrix
from mfe.data.formats.hdf5.biom import biom_json_matrix, biom_matrix, is_biom
from mfe.data.formats.parquet import read_parquet
from mfe.data.formats.r.containers import RFile
from mfe.data.formats.sections import read_mwtab, read_rcc
from mfe.data.grid.source import decode, is_workbook, read_bytes
from mfe.data.grid.table import Table
from mfe.data.layout.matrix import Matrix, as_table
from mfe.data.reading.options import NO_NEEDS, Needs, ReadOptions, refuse_options
from mfe.errors import MFEError

_UNSUPPORTED = {
    rb"\x80[\x02-\x05]": "pickles are not read, because they can run code. Save it as CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": (
        "only gzip, bzip2, xz, zip and tar are unpacked. Unpack it first"
    ),
    rb"(?i)\s*<(!doctype|html|\?xml)": "this is a web page or XML. Download or save it as CSV",
}
_R_DATA = rb"(RD[ABX][23]\r?\n)?(X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n)"
_BINARY = {
    rb"PK\x03\x04": "xlsx",
    OLD_WORKBOOK: "xlsx",
    rb"MATLAB \d": "mat",
    rb"\x89HDF": "h5ad",
    rb"PAR1[\0-\x08\x15]": "parquet",
    _R_DATA: "rdata",
    rb"(?s:.{257})ustar[\0 ]": "archive",
}
_TEXT = {
    r'(?i)(.*+\n){0,8}?[ "]*+#METABOLOMICS WORKBENCH': "mwtab",
    r'(.*+\n){0,60}?[ "]*+<(Header|Sample_Attributes|Code_Summary)>': "rcc",
    r'\s*+\{\s*+"[^"\n]*+"\s*+:': "biom",
    r'("?sep=.+)?[\s,;"]*+#1[.,][23][\s,;"]': "gct",
    r'(?i)(.*+\n){0,8}?[ "]*+(!series_\w+[\t,;" ]|\^(database|dataset|series|platform) *=)': "geo",
    r'(?i)([\s,;]*+"?%.*+)*+[\s,;]*+"?@(relation|attribute)\s': "arff",
    r"(\s*+#.*+|\s*+[-+.\d]++[ \t]*+\n)*+"  # comments, and samples that are all zero
    r"\s*([-+.\deE]+|\d+:[-+.\deE]+)[ \t]+(qid:\d+[ \t]+)?\d+:[^\s,;:]+(\s|\Z)": "libsvm",
}


class DataFile:
    """A file's unpacked content and its format: one of `FORMATS`, "cls", "folder" or "archive"."""

    def __init__(
        self, path: str | Path, options: ReadOptions, notes: list[str], data: bytes | None = None
    ) -> None:
        """`data` is the content of a file that has been read already."""
        self.source, self.data, self.text = str(path), b"", ""
        if data is None and os.path.isdir(os.path.expanduser(path)):
            self.format = "folder"
            return
        self.data = read_bytes(path) if data is None else data
        for signature, problem in _UNSUPPORTED.items():
            if re.match(signature, self.data):
                raise MFEError(f"{path}: {problem}.")
        suffixes = [suffix.lower() for suffix in Path(path).suffixes]
        found = [kind for signature, kind in _BINARY.items() if re.match(signature, self.data)]
        if ".mat" in suffixes and b"\0" in self.data[:4]:  # version 4 has no signature
            found.append("mat")
        if found == ["xlsx"] and not is_workbook(self.data):
            found = ["archive"]
        if options.format == "rdata" and "rdata" not in found:
            raise MFEError(f"{path}: this is no R data file. Leave out --format.")
        self.format = "archive" if "archive" in found else options.format or next(iter(found), "")
        if self.format not in _BINARY.values() and (self.format, found) != ("biom", ["h5ad"]):
            self.text, self.data = decode(self.data, self.source, options.encoding, notes), b""
            self.format = self.format or _text_format(self.text, suffixes)

    @cached_property
    def r_file(self) -> RFile:
        return RFile(self.data, self.source)

    def table(
        self,
        options: ReadOptions,
        notes: list[str],
        needs: Needs = NO_NEEDS,
        taken: str | None = None,
    ) -> Table:
        """The file's table. `taken` is the source of a worksheet that has been read already."""
        match self.format:
            case "xlsx":
                return read_excel(self.data, self.source, options, needs, notes, taken)
            case "h5ad" | "biom":
                return as_table(self._matrix(options, notes), self.source, options, needs, notes)
            case "rdata":
                return self.r_file.table(options, needs, notes)
            case "mwtab":
                return read_mwtab(self.text, self.source, options, needs, notes)
            case "rcc":
                return read_rcc(self.text, self.source, options, notes)
            case "parquet":
                return read_parquet(self.data, self.source)
            case "gct":
                return read_gct(self.text, self.source, options, notes)
            case "geo":
                return read_geo(self.text, self.source, options, notes)
            case "arff":
                return read_arff(self.text, self.source, notes)
        return read_delimited(self.text, self.source, options, notes, needs)

    def _matrix(self, options: ReadOptions, notes: list[str]) -> Matrix:
        """The values of AnnData or of BIOM, which are told apart only by what HDF5 holds."""

        def read(file: Any) -> tuple[Matrix, list[str]]:
            said: list[str] = []
            if file is not None and not is_biom(file):
                return anndata_matrix(file, self.source, options, said), said
            refuse_options(options, self.source, "a BIOM table", "values")
            source = self.source
            matrix = (
                biom_json_matrix(self.text, source) if file is None else biom_matrix(file, source)
            )
            return matrix, ["Recognised: a BIOM table."]

        matrix, said = read(None) if self.text else read_hdf5(self.data, self.source, "HDF5", read)
        notes += said
        return matrix


def _text_format(text: str, suffixes: list[str]) -> str:
    if is_cls(text):
        return "cls"
    for signature, kind in _TEXT.items():
        if re.match(signature, text):
            return kind
    # A broken CLS file deserves a message about CLS; any other name may be hiding a table.
    return "cls" if ".cls" in suffixes and re.match(r"\s*(\d+\s|#numeric)", text) else "csv"
