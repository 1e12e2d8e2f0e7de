"""The JSON form of a result. docs/reference/results.md describes it."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable
from dataclasses import asdict
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args

import numpy as np

from densest._base.errors import InputError, VerificationError
from densest._inputs.base import json_label
from densest._results.parts import BoundKind, Certificate, Group, RouteStep, Sides, Status
from densest._results.place import saved_place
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
        "route": [asdict(step) for step in result.route],
        "warnings": list(result.warnings),
        "confirmations": list(result.confirmations),
        "details": dict(result.details),
        "options": {name: json_label(value) for name, value in result.options.items()},
        "input_summary": result.input_summary,
        "input_kind": result.input_kind,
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
        "measure": result.measure,
        "groups": [_group_dict(group) for group in result.groups],
        "certificate": None if result.certificate is None else _certificate_dict(result.certificate),
    }


def to_json(result: Result) -> str:
    lines = [f'  "{key}": {json.dumps(value, allow_nan=False)}' for key, value in to_dict(result).items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _text(value: Fraction | None) -> str | None:
    return None if value is None else str(value)


def _group_dict(group: Group) -> dict[str, Any]:
    figures = {"status": group.status, "density": group.density, "density_exact": str(group.density_exact)}
    # A key that the first release did not write is left out unless it says something.
    added = {"sides": json_label(group.sides), "names": group.names, "place": group.place}
    said = {key: value for key, value in added.items() if value is not None}
    return figures | {"size": group.size, "vertices": json_label(group.vertices)} | said


def _group(saved: dict[str, Any]) -> Group:
    group = Group(
        list(map(_label, saved["vertices"])),
        _fraction(saved["density_exact"]) or Fraction(0),
        saved["status"],
        place=saved_place(saved.get("place")),
        sides=_sides(saved.get("sides")),
        names=saved.get("names"),
    )
    if any(saved[key] != value for key, value in _group_dict(group).items()):
        raise ValueError("a group's figures do not agree")
    return group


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

    if saved["status"] not in get_args(Status) or saved["bound_kind"] not in (None, *get_args(BoundKind)):
        raise ValueError("its status or bound_kind is unknown")
    edges = typed("edges", list, type(None))
    result = kind(
        problem=typed("problem", str),
        status=saved["status"],
        vertices=[_label(label) for label in typed("vertices", list)],
        edges=None if edges is None else [(_label(one), _label(other)) for one, other in edges],
        density_exact=_fraction(saved["density_exact"]),
        upper_bound_exact=_fraction(saved["upper_bound_exact"]),
        bound_kind=saved["bound_kind"],
        verified=typed("verified", bool),
        solver=typed("solver", str, type(None)),
        route=[RouteStep(step["solver"], step["outcome"], step["reason"]) for step in typed("route", list)],
        warnings=typed("warnings", list),
        confirmations=typed("confirmations", list),
        details=typed("details", dict),
        options=typed("options", dict),
        input_summary=typed("input_summary", str),
        input_kind=str(saved.get("input_kind", "graph")),
        reading=added("reading", str),
        names=added("names", list),
        labels_are_rows=bool(added("labels_are_rows", bool)),
        input_density=added("input_density", float, int),
        seconds=added("seconds", float, int),
        sides=_sides(saved.get("sides")),
        side_names=None if saved.get("side_names") is None else _pair(*map(str, saved["side_names"])),
        density_squared=_fraction(saved.get("density_squared")),
        upper_bound_squared=_fraction(saved.get("upper_bound_squared")),
        place=saved_place(saved.get("place")),
        measure=saved.get("measure"),
        groups=[_group(group) for group in saved.get("groups", [])],
        certificate=None if saved["certificate"] is None else _certificate(saved["certificate"]),
        _fingerprint=typed("fingerprint", str),
    )
    parts: list[Result | Group] = [result, *result.groups]
    for part in parts:
        if part.names is not None and [type(name) for name in part.names] != [str] * part.size:
            raise ValueError("names does not have one name for each vertex")
    if result.is_squared and (
        min(score or 0 for score in result.scores) < 0
        or tuple(map(exact_root, result.scores)) != (result.density_exact, result.upper_bound_exact)
    ):
        raise ValueError("the exact figures are not the roots of the squares")
    for key, source in (("size", "vertices"), ("density", "density_exact"), ("upper_bound", "upper_bound_exact")):
        if saved[key] != getattr(result, key):
            raise ValueError(f"{key} does not agree with {source}")
    return result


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
