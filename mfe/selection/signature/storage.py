"""signature.json: a fitted signature in plain JSON."""

import json
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from mfe import __version__
from mfe.arrays import Floats, Ints
from mfe.data.transforms.scale import Scale
from mfe.errors import MFEError
from mfe.selection.signature.base import BaseSignature
from mfe.selection.signature.kinds import SIGNATURES
from mfe.selection.signature.settings import Settings
from mfe.selection.signature.stored_models import MODELS, numbers, read_scaler, stored_fields
from mfe.selection.signature.summary import N_QUANTILES, ClassSummary, Landmarks

FORMAT, FORMAT_VERSION = "mfe signature", 3
_LARGEST_FILE = 2**29  # bytes; ten million features take less


def signature_text(signature: BaseSignature) -> str:
    """The JSON of a signature: a line for each key, with the long lists last."""
    scale, model = signature.scale, MODELS[signature.kind].write(signature)
    content = {
        "format": FORMAT,
        # The oldest that holds it, so that earlier releases read what they can.
        "format_version": FORMAT_VERSION if "outcome" in model else 2,
        "written_by": f"mfe {__version__}",
        "features": signature.chosen_names,
        "transform": {
            "kind": scale.kind,
            "offset": scale.offset,
            "formula": scale.formula,
            "normalisation": scale.normalisation,
            "level": scale.level,
        },
        "scaling": stored_fields(signature.scaler),
        **model,
        "settings": asdict(signature.settings),
        "fitted_on": signature.about,
        "landmarks": stored_fields(signature.landmarks),
        "class_summary": signature.summary and asdict(signature.summary),
        "all_features": signature.feature_names,
        "order": signature.order,
        "library_shares": None if scale.shares is None else scale.shares.astype(np.int64),
        "reference": scale.reference,
    }
    lines = (
        f'  "{key}": {json.dumps(value, default=_plain, allow_nan=False)}'
        for key, value in content.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _plain(value: Any) -> Any:
    if not isinstance(value, np.ndarray | np.generic):
        raise MFEError(f"A signature cannot store {value!r}. Use text or numbers as labels.")
    return value.tolist()


def read_signature(path: str | Path) -> BaseSignature:
    content = _read_json(Path(path))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise MFEError(f"{path}: this is not a signature. Give the signature.json of `mfe select`.")
    if (version := content.get("format_version")) not in range(1, FORMAT_VERSION + 1):
        raise MFEError(
            f"{path}: its format version is {version!r:.20}, but mfe {__version__} reads only "
            f"versions up to {FORMAT_VERSION}. Upgrade mfe."
        )
    import jsonschema  # slow to import, and writing does without it

    schema = json.loads(files(__package__).joinpath("signature.schema.json").read_text())
    if version == 1:
        content = _from_format_1(content)
    try:
        jsonschema.validate(content, schema)
        return _signature(content)
    except jsonschema.ValidationError as error:
        cause = error.message if len(error.message) < 120 else f"wrong {error.validator}"
        place = ".".join(map(str, error.absolute_path))
        raise _damaged(path, f"{place}: {cause}" if place else cause) from error
    except MFEError as error:
        raise _damaged(path, str(error).rstrip(".")) from error


def _from_format_1(content: dict[str, Any]) -> dict[str, Any]:
    """The content with the keys that format 2 added. What is damaged is left for the schema."""
    by_total = content.get("library_shares") is not None
    added: dict[str, dict[str, Any]] = {
        "transform": {"normalisation": "total" if by_total else "none", "level": 1e6},
        "settings": {"normalise": "auto", "as_given": [], "ridge": 4.0},
        "landmarks": {"class_range": None, "quantiles": None},
    }
    parts = {
        key: each | content[key]
        for key, each in added.items()
        if isinstance(content.get(key), dict)
    }
    return {"reference": None, "covariates": None, "class_summary": None} | content | parts


def _read_json(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            start = file.read(64)
            if b"{" not in start or path.stat().st_size > _LARGEST_FILE:
                return None
            return json.loads(start + file.read())
    except OSError as error:
        raise MFEError(f"{path}: cannot read it: {error.strerror}.") from error
    except json.JSONDecodeError as error:
        raise _damaged(path, f"line {error.lineno}, column {error.colno} is not JSON") from error
    except (ValueError, RecursionError) as error:
        raise _damaged(path, "it is not JSON") from error


def _damaged(path: str | Path, cause: str) -> MFEError:
    return MFEError(f"{path}: this signature is damaged ({cause}). Copy or fit it again.")


def _signature(content: dict[str, Any]) -> BaseSignature:
    """The signature in content that the schema has passed. Lengths are checked here."""
    names, marks = content["all_features"], content["landmarks"]
    size, n_columns = len(content["features"]), len(content["order"])
    n_marks, kind = len(marks["columns"]), content.get("outcome", {}).get("kind", "classes")
    order = _columns(content, "order", n_columns)
    if names is not None and not (
        all(isinstance(name, str) for name in names) and len(set(names)) == len(names) == n_columns
    ):
        raise MFEError(f"all_features must hold {n_columns} distinct names")
    lists = {key: tuple(content["settings"][key]) for key in ("keep", "as_given")}
    settings = Settings(**content["settings"] | lists)
    signature = SIGNATURES[kind](
        feature_names=names,
        order=order,
        scale=_scale(content, n_columns),
        scaler=read_scaler(content, size),
        landmarks=Landmarks(
            marks["guessed_scale"],
            _columns(marks, "columns", n_columns),
            centre=numbers(marks, "centre", n_marks),
            sd=numbers(marks, "spread", n_marks),
            reach=float(numbers(marks, "reach")),
            class_range=_optional_numbers(marks, "class_range", 2, n_marks),
            quantiles=_optional_numbers(marks, "quantiles", N_QUANTILES),
        ),
        settings=settings,
        about=content["fitted_on"],
        summary=_summary(content, size),
        **MODELS[kind].read(content),
    )
    if signature.chosen_names != content["features"]:
        raise MFEError("features must be the first of all_features in order")
    return signature


def _summary(content: dict[str, Any], size: int) -> ClassSummary | None:
    if (part := content["class_summary"]) is None:
        return None
    n_classes = len(part["means"] if "outcome" in content else content["classes"])
    return ClassSummary(
        numbers(part, "means", n_classes, size),
        _optional_numbers(part, "covariance", size, size),
        numbers(part, "scores", n_classes, 2),
    )


def _scale(content: dict[str, Any], n_columns: int) -> Scale:
    transform, method = content["transform"], content["transform"]["normalisation"]
    has_reference = method in ("ratios", "quotient")
    return Scale(
        transform["kind"],
        float(numbers(transform, "offset")),
        None if method == "none" else numbers(content, "library_shares", n_columns),
        "total" if method == "none" else method,
        numbers(content, "reference", n_columns) if has_reference else None,
        float(numbers(transform, "level")),
        tuple(_columns(content["settings"], "as_given", n_columns).tolist()),
    )


def _optional_numbers(content: dict[str, Any], key: str, *shape: int) -> Floats | None:
    return None if content[key] is None else numbers(content, key, *shape)


def _columns(content: dict[str, Any], key: str, n_columns: int) -> Ints:
    columns = numbers(content, key, len(content[key]))
    if len(np.intersect1d(columns, np.arange(n_columns))) < len(columns):
        raise MFEError(f"{key} must hold distinct columns from 0 to {n_columns - 1}")
    return columns.astype(np.int64)
