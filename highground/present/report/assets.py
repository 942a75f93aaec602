"""What makes a page one offline file: its templates, styles, scripts and data, put inside it."""

import hashlib
import re
from base64 import b64encode
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from highground.service.results import Rows

_REPORT = "highground.present.report"
_LEAFLET = "xstatic.pkg.leaflet"
# Decimal places, by column. Any other fraction keeps four significant digits, so that a little
# water or a little risk is never rounded to none.
_PLACES = {
    **dict.fromkeys(("x", "y", "length_m", "in_water_m"), 0),
    **dict.fromkeys(("minutes", "cost"), 2),
    **dict.fromkeys(("people", "people_filled", "demand", "need"), 3),
    **dict.fromkeys(("people_in_water", "people_in_deep_water"), 3),
    **dict.fromkeys(("latitude", "longitude"), 5),
}


def templates(package: str, folder: str = "templates") -> Environment:
    """A package's templates. Whatever is put into them is escaped."""
    environment = Environment(
        loader=PackageLoader(package, folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment


def styles(names: Iterable[str], package: str = _REPORT) -> str:
    return "\n".join(_asset(f"styles/{name}.css", package) for name in names)


def scripts(names: Iterable[str], package: str = _REPORT) -> str:
    return "\n".join(_asset(f"scripts/{name}.js", package) for name in names)


def inlined(own_styles: str, own_scripts: str) -> dict[str, str | None]:
    """A page's `style` and `script`, with Leaflet, and the `script_hash` that its policy allows."""
    leaflet = re.sub(r"//# sourceMappingURL=.*", "", _asset("data/leaflet.js", _LEAFLET))
    licence = "// Leaflet is under the BSD 2-Clause licence."
    script = f'{licence}\n{leaflet}\n(() => {{\n"use strict";\n{own_scripts}}})();\n'
    return {
        "style": Markup(_asset("data/leaflet.css", _LEAFLET) + own_styles),
        "script": Markup(script),
        "script_hash": as_text(hashlib.sha256(script.encode()).digest()),
    }


def _asset(path: str, package: str = _REPORT) -> str:
    return files(package).joinpath(path).read_text(encoding="utf-8")


def pack(rows: Rows, without: Sequence[str] = ()) -> dict[str, Any]:
    """Column by column. A column of few values becomes a string, with a letter for each row."""
    if not rows:
        return {}
    columns = zip(rows[0]._fields, zip(*rows, strict=True), strict=True)
    return {name: _coded(_plain(name, values)) for name, values in columns if name not in without}


def as_text(binary: bytes | None) -> str | None:
    return None if binary is None else b64encode(binary).decode()


def as_runs(ids: Sequence[int]) -> list[int]:
    """Ids as pairs: the gap since the last run of consecutive ids, and this run's length."""
    ordered = np.sort(ids)
    breaks = np.flatnonzero(np.diff(ordered) > 1)
    starts, ends = ordered[np.r_[0, breaks + 1]], ordered[np.r_[breaks, -1]] + 1
    return [int(step) for step in np.diff(np.column_stack([starts, ends]).ravel(), prepend=0)]


def _plain(name: str, values: Sequence[Any]) -> list[Any]:
    sample = next((value for value in values if value is not None), None)
    if isinstance(sample, bytes):
        return [as_text(value) for value in values]
    if not isinstance(sample, float):
        return list(values)
    style = f".{_PLACES[name]}f" if name in _PLACES else ".4g"
    rounded = (value and float(format(value, style)) for value in values)
    return [int(value) if value is not None and value.is_integer() else value for value in rounded]


def _coded(values: list[Any]) -> Any:
    distinct = list(dict.fromkeys(values))
    if len(distinct) > min(26, len(values) / 2):
        return values
    letters = {value: chr(ord("a") + code) for code, value in enumerate(distinct)}
    return {"values": distinct, "codes": "".join(map(letters.__getitem__, values))}
