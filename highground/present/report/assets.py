"""What makes a page one offline file: its templates, and its styles and scripts put inside it."""

import hashlib
import re
from collections.abc import Iterable
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from highground.present.report.packing import as_text

_REPORT = "highground.present.report"
_LEAFLET = "xstatic.pkg.leaflet"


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
