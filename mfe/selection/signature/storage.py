"""signature.json: a fitted signature in plain JSON."""

import json
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

import jsonschema
import numpy as np

from mfe import __version__
from mfe.arrays import Floats, Ints
from mfe.data.transforms.preprocessing import Scaler
from mfe.data.transforms.scale import Scale
from mfe.engine.pairwise.pairs import class_pairs
from mfe.errors import MFEError
from mfe.selection.covariates import Covariate, Regression
from mfe.selection.outcomes.classifier import PairwiseSVM
from mfe.selection.outcomes.logistic import Logistic
from mfe.selection.signature.model import Adjustment, Signature
from mfe.selection.signature.settings import Settings
from mfe.selection.signature.summary import N_QUANTILES, ClassSummary, Landmarks

FORMAT, FORMAT_VERSION = "mfe signature", 2
_LARGEST_FILE = 2**29  # bytes; ten million features take less


def signature_text(signature: Signature) -> str:
    """The JSON of a signature: a line for each key, with the long lists last."""
    scale, marks = signature.scale, signature.landmarks
    content = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": f"mfe {__version__}",
        "classes": signature.classes,
        "features": signature.chosen_names,
        "transform": {
            "kind": scale.kind,
            "offset": scale.offset,
            "formula": scale.formula,
            "normalisation": scale.normalisation,
            "level": scale.level,
        },
        "scaling": _with_stored_names(signature.scaler),
        "weights": signature.svm.weights,
        "intercepts": signature.svm.intercepts,
        "calibration": {"slope": signature.slope},
        "covariates": _stored_adjustment(signature.adjustment),
        "settings": asdict(signature.settings),
        "class_sizes": signature.class_sizes,
        "fitted_on": signature.about,
        "landmarks": _with_stored_names(marks),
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


def _with_stored_names(part: Scaler | Landmarks) -> dict[str, Any]:
    return {"spread" if key == "sd" else key: value for key, value in asdict(part).items()}


def _stored_adjustment(adjustment: Adjustment | None) -> dict[str, Any] | None:
    if adjustment is None:
        return None
    return {
        "columns": [asdict(each) for each in adjustment.covariates],
        "scaling": _with_stored_names(adjustment.logistic.scaler),
        "slopes": adjustment.regression.slopes,
        "intercepts": adjustment.logistic.intercepts,
        "weights": adjustment.logistic.weights,
    }


def _plain(value: Any) -> Any:
    if not isinstance(value, np.ndarray | np.generic):
        raise MFEError(f"A signature cannot store {value!r}. Use text or numbers as labels.")
    return value.tolist()


def read_signature(path: str | Path) -> Signature:
    content = _read_json(Path(path))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise MFEError(f"{path}: this is not a signature. Give the signature.json of `mfe select`.")
    if (version := content.get("format_version")) not in range(1, FORMAT_VERSION + 1):
        raise MFEError(
            f"{path}: its format version is {version!r:.20}, but mfe {__version__} reads only "
            f"versions up to {FORMAT_VERSION}. Upgrade mfe."
        )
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


def _signature(content: dict[str, Any]) -> Signature:
    """The signature in content that the schema has passed. Lengths are checked here."""
    classes, names, marks = content["classes"], content["all_features"], content["landmarks"]
    size, n_columns = len(content["features"]), len(content["order"])
    n_pairs, n_marks = len(class_pairs(len(classes))), len(marks["columns"])
    order = _columns(content, "order", n_columns)
    if names is not None and not (
        all(isinstance(name, str) for name in names) and len(set(names)) == len(names) == n_columns
    ):
        raise MFEError(f"all_features must hold {n_columns} distinct names")
    lists = {key: tuple(content["settings"][key]) for key in ("keep", "as_given")}
    settings = Settings(**content["settings"] | lists)
    signature = Signature(
        feature_names=names,
        order=order,
        scale=_scale(content, n_columns),
        scaler=_scaler(content, size),
        svm=PairwiseSVM(
            _numbers(content, "weights", n_pairs, size), _numbers(content, "intercepts", n_pairs)
        ),
        slope=float(_numbers(content["calibration"], "slope")),
        classes=np.array(classes),
        class_sizes=_numbers(content, "class_sizes", len(classes)).astype(np.int64),
        landmarks=Landmarks(
            marks["guessed_scale"],
            _columns(marks, "columns", n_columns),
            centre=_numbers(marks, "centre", n_marks),
            sd=_numbers(marks, "spread", n_marks),
            reach=float(_numbers(marks, "reach")),
            class_range=_optional_numbers(marks, "class_range", 2, n_marks),
            quantiles=_optional_numbers(marks, "quantiles", N_QUANTILES),
        ),
        settings=settings,
        about=content["fitted_on"],
        summary=_summary(content["class_summary"], len(classes), size),
        adjustment=_adjustment(content),
    )
    if signature.chosen_names != content["features"]:
        raise MFEError("features must be the first of all_features in order")
    return signature


def _scaler(content: dict[str, Any], size: int) -> Scaler:
    return Scaler(
        *(_numbers(content["scaling"], key, size) for key in ("fill", "centre", "spread"))
    )


def _adjustment(content: dict[str, Any]) -> Adjustment | None:
    if (part := content["covariates"]) is None:
        return None
    covariates = [Covariate(each["name"], tuple(each["levels"])) for each in part["columns"]]
    width, n_classes = sum(each.width for each in covariates), len(content["classes"])
    scaler = _scaler(part, width)
    return Adjustment(
        covariates,
        Regression(scaler, _numbers(part, "slopes", width, len(content["features"]))),
        Logistic(
            scaler,
            _numbers(part, "intercepts", n_classes),
            _numbers(part, "weights", width, n_classes),
            float(_numbers(content["calibration"], "slope")),
        ),
    )


def _summary(part: dict[str, Any] | None, n_classes: int, size: int) -> ClassSummary | None:
    if part is None:
        return None
    return ClassSummary(
        _numbers(part, "means", n_classes, size),
        _optional_numbers(part, "covariance", size, size),
        _numbers(part, "scores", n_classes, 2),
    )


def _scale(content: dict[str, Any], n_columns: int) -> Scale:
    transform, method = content["transform"], content["transform"]["normalisation"]
    has_reference = method in ("ratios", "quotient")
    return Scale(
        transform["kind"],
        float(_numbers(transform, "offset")),
        None if method == "none" else _numbers(content, "library_shares", n_columns),
        "total" if method == "none" else method,
        _numbers(content, "reference", n_columns) if has_reference else None,
        float(_numbers(transform, "level")),
        tuple(_columns(content["settings"], "as_given", n_columns).tolist()),
    )


def _numbers(content: dict[str, Any], key: str, *shape: int) -> Floats:
    try:
        array = np.array(content[key])
    except ValueError:  # rows of unequal length
        array = np.array(None)
    if array.dtype.kind not in "if" or array.shape != shape or not np.isfinite(array).all():
        raise MFEError(f"{key} must hold {' x '.join(map(str, shape)) or 1} finite numbers")
    return array.astype(np.float64)


def _optional_numbers(content: dict[str, Any], key: str, *shape: int) -> Floats | None:
    return None if content[key] is None else _numbers(content, key, *shape)


def _columns(content: dict[str, Any], key: str, n_columns: int) -> Ints:
    columns = _numbers(content, key, len(content[key]))
    if len(np.intersect1d(columns, np.arange(n_columns))) < len(columns):
        raise MFEError(f"{key} must hold distinct columns from 0 to {n_columns - 1}")
    return columns.astype(np.int64)
