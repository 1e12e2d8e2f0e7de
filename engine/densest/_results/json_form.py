"""The JSON form of a result. docs/reference/results.md describes it."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Mapping
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args

import numpy as np

from densest._base.errors import InputError, VerificationError
from densest._base.notes import Note
from densest._inputs.base import json_label
from densest._inputs.weights import as_written
from densest._results.parts import BoundKind, Certificate, Group, RouteStep, Sides, Status
from densest._results.roots import exact_root
from densest.jit import Array

if TYPE_CHECKING:
    from densest._results.result import Result

FORMAT_VERSION = 1
_T = TypeVar("_T")


def to_dict(result: Result) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "problem": result.problem,
        "status": result.status,
        "density": result.density,
        "density_exact": _text(result.density_exact),
        "upper_bound": result.upper_bound,
        "upper_bound_exact": _text(result.upper_bound_exact),
        "density_squared": _text(result.density_squared),
        "upper_bound_squared": _text(result.upper_bound_squared),
        "bound_kind": result.bound_kind,
        "verified": result.verified,
        "size": result.size,
        "solver": result.solver,
        "seconds": result.seconds,
        "route": list(map(_step_dict, result.route)),
        "warnings": list(map(str, result.warnings)),
        "warning_codes": result.warning_codes,
        "confirmations": list(result.confirmations),
        "details": dict(result.details),
        "options": _options(result.options),
        **({"recipe": [[use, _options(options)] for use, options in result._calls]} if result._calls else {}),
        "input_summary": result.input_summary,
        "input_kind": result.input_kind,
        "input_size": result.input_size,
        "input_weighted": result.input_weighted,
        "input_density": result.input_density,
        "reading": result.reading,
        "fingerprint": result.fingerprint,
        "vertices": json_label(result.vertices),
        "names": result.names,
        "labels_are_rows": result.labels_are_rows,
        "edges": json_label(result.edges),
        "sides": json_label(result.sides),
        "side_names": json_label(result.side_names),
        "place": result.place,
        "score_name": result.score_name,
        "measure": result.measure,
        **result.sections,
        "sections": {name: json_label(lines) for name, lines in result._lines.items()},
        "groups": [_group_dict(group, result.certificate) for group in result.groups],
        "certificate": None if result.certificate is None else _certificate_dict(result.certificate),
    }


def to_json(result: Result) -> str:
    lines = [f'  "{key}": {json.dumps(value, allow_nan=False)}' for key, value in to_dict(result).items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _options(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: json_label(as_written(value)) for name, value in options.items()}


def _text(value: Fraction | None) -> str | None:
    return None if value is None else str(value)


def _step_dict(step: RouteStep) -> dict[str, Any]:
    plain = {"solver": step.solver, "outcome": step.outcome, "reason": str(step.reason)}
    return plain | {"code": step.code} if step.code else plain


def _noted(code: str | None, sentence: str) -> str:
    return sentence if code is None else Note(code, sentence)


def _group_dict(group: Group, shared: Certificate | None) -> dict[str, Any]:
    """The first group has the result's own certificate, which is saved once."""
    figures = {"status": group.status, "density": group.density, "density_exact": _text(group.density_exact)}
    # A key that the first release did not write is left out unless it says something.
    added = {
        "sides": json_label(group.sides),
        "names": group.names,
        "place": group.place,
        "edges": json_label(group.edges),
        "upper_bound": group.upper_bound,
        "upper_bound_exact": _text(group.upper_bound_exact),
        "density_squared": _text(group.density_squared),
        "upper_bound_squared": _text(group.upper_bound_squared),
        "bound_kind": group.bound_kind,
        "certificate": group.certificate and group.certificate is not shared and _certificate_dict(group.certificate),
    }
    said = {key: value for key, value in added.items() if value is not None and value is not False}
    return figures | {"size": group.size, "vertices": json_label(group.vertices)} | said | dict(group.sections)


def _group(saved: dict[str, Any], shared: Certificate | None, sections: list[str]) -> Group:
    certificate = shared if saved.get("bound_kind") == "certificate" else None
    group = Group(
        status=saved["status"],
        certificate=_certificate(saved["certificate"]) if "certificate" in saved else certificate,
        **_answer(saved, sections),
    )
    _check_figures(group, saved)
    if group.density is None:
        raise ValueError("a group has no density")
    return group


def _answer(saved: dict[str, Any], sections: list[str]) -> dict[str, Any]:
    """The fields that a result and a group share. Earlier releases wrote only some."""
    edges, place = saved.get("edges"), saved.get("place")
    if not isinstance(saved["vertices"], list) or not isinstance(edges, list | None):
        raise TypeError("vertices or edges has the wrong type")
    if saved.get("bound_kind") not in (None, *get_args(BoundKind)):
        raise ValueError("its bound_kind is unknown")
    fractions = ("density_exact", "upper_bound_exact", "density_squared", "upper_bound_squared")
    return {key: _fraction(saved.get(key)) for key in fractions} | {
        "vertices": list(map(_label, saved["vertices"])),
        "edges": None if edges is None else [(_label(one), _label(other)) for one, other in edges],
        "bound_kind": saved.get("bound_kind"),
        "names": saved.get("names"),
        "sides": _sides(saved.get("sides")),
        "place": None if place is None else dict(place),
        "sections": {name: saved[name] for name in sections if name in saved and name != "place"},
    }


def _check_figures(part: Result | Group, saved: dict[str, Any]) -> None:
    if part.names is not None and (type(part.names), list(map(type, part.names))) != (list, [str] * part.size):
        raise ValueError("names does not have one name for each vertex")
    if part.is_squared and (
        min(score or 0 for score in part.scores) < 0
        or tuple(map(exact_root, part.scores)) != (part.density_exact, part.upper_bound_exact)
    ):
        raise ValueError("the exact figures are not the roots of the squares")
    for key, source in (("size", "vertices"), ("density", "density_exact"), ("upper_bound", "upper_bound_exact")):
        if saved.get(key) != getattr(part, key):
            raise ValueError(f"{key} does not agree with {source}")


def _certificate_dict(certificate: Certificate) -> dict[str, Any]:
    arrays = {name: array.tolist() for name, array in certificate.arrays.items()}
    return {"kind": certificate.kind, "sha256": _digest(arrays), "arrays": arrays}


def _digest(arrays: dict[str, Any]) -> str:
    import hashlib

    return hashlib.sha256(json.dumps(arrays, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def load(path: str | PathLike[str], kind: type[Result]) -> Result:
    try:
        saved = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error}). Save a result with -o RESULT.json.") from None
    version = saved.get("format_version") if isinstance(saved, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path} is not a saved result: it has no format_version. Save one with -o RESULT.json.")
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format {version}, and this release reads up to {FORMAT_VERSION}. Update densest.")
    try:
        return _from_dict(saved, kind)
    except (KeyError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        problem = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise VerificationError(f"{path} is damaged: {problem}. Solve again to replace it.") from None


def _from_dict(saved: dict[str, Any], kind: type[Result]) -> Result:
    def typed(key: str, *kinds: type) -> Any:
        if type(saved[key]) not in kinds:
            raise TypeError(f"{key} has the wrong type")
        return saved[key]

    def added(key: str, *kinds: type) -> Any:
        """The first release did not write these."""
        return typed(key, *kinds, type(None)) if key in saved else None

    if saved["status"] not in get_args(Status):
        raise ValueError("its status is unknown")
    for key in {"edges", "density_exact", "upper_bound", "upper_bound_exact", "bound_kind"} - saved.keys():
        raise KeyError(key)
    warnings, lines = typed("warnings", list), added("sections", dict) or {}
    codes = added("warning_codes", list) or []
    codes = codes if len(codes) == len(warnings) else [None] * len(warnings)
    certificate = None if saved["certificate"] is None else _certificate(saved["certificate"])
    result = kind(
        problem=typed("problem", str),
        status=saved["status"],
        verified=typed("verified", bool),
        solver=typed("solver", str, type(None)),
        route=[
            RouteStep(step["solver"], step["outcome"], _noted(step.get("code"), step["reason"]))
            for step in typed("route", list)
        ],
        warnings=list(map(_noted, codes, warnings)),
        confirmations=typed("confirmations", list),
        details=typed("details", dict),
        options=typed("options", dict),
        input_summary=typed("input_summary", str),
        input_kind=str(saved.get("input_kind", "graph")),
        input_size=added("input_size", int),
        input_weighted=added("input_weighted", bool),
        reading=added("reading", str),
        labels_are_rows=bool(added("labels_are_rows", bool)),
        input_density=added("input_density", float, int),
        seconds=added("seconds", float, int),
        side_names=None if saved.get("side_names") is None else _pair(*map(str, saved["side_names"])),
        score_name=str(saved.get("score_name", "density")),
        measure=saved.get("measure"),
        groups=[_group(group, certificate, list(lines)) for group in saved.get("groups", [])],
        certificate=certificate,
        _fingerprint=typed("fingerprint", str),
        _calls=tuple((str(use), dict(options)) for use, options in added("recipe", list) or ()),
        _lines={name: [[_pair(*map(str, line)) for line in part] for part in lines[name]] for name in lines},
        **_answer(saved, list(lines)),
    )
    _check_figures(result, saved)
    return kind._services.described(result)


def _pair(first: _T, second: _T) -> tuple[_T, _T]:
    return first, second


def _sides(saved: Any) -> Sides | None:
    return None if saved is None else _pair(*(list(map(_label, side)) for side in saved))


def _label(saved: Any) -> Hashable:
    return tuple(map(_label, saved)) if isinstance(saved, list) else saved


def _fraction(text: Any) -> Fraction | None:
    if text is not None and not (isinstance(text, str) and re.fullmatch(r"-?\d+(/\d+)?", text)):
        raise ValueError(f"{text!r} is not a fraction such as '21/8'")
    return None if text is None else Fraction(text)


def _certificate(saved: dict[str, Any]) -> Certificate:
    if saved["sha256"] != _digest(saved["arrays"]):
        raise ValueError("the certificate was changed after it was saved")
    return Certificate(str(saved["kind"]), {name: _integers(values) for name, values in saved["arrays"].items()})


def _integers(values: list[Any]) -> Array:
    if not set(map(type, values)) <= {int}:
        raise ValueError("the certificate holds something other than integers")
    try:
        return np.array(values, np.int64)
    except OverflowError:
        return np.array(values, object)
