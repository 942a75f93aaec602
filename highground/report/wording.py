"""The page's words, from the message files, and its numbers as the language writes them."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from importlib.resources import files
from typing import Any

from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import format_compact_decimal, format_decimal, format_percent
from markupsafe import Markup, escape

from highground.errors import InputError

_FOLDER = files("highground.report") / "messages"
LANGUAGES = tuple(
    sorted(
        file.name.removesuffix(".toml") for file in _FOLDER.iterdir() if file.name.endswith(".toml")
    )
)
NO_VALUE = "–"

# French sets these signs off with a space, at which no line may break.
_BOUND_SPACE = re.compile(r" (?=[:;?!%»])|(?<=«) |(?<=\}) (?=(?:m|km|min)\b)")


class Wording:
    """Call it with a key for a message. scripts/wording.js is its twin in the browser."""

    def __init__(self, lang: str) -> None:
        if lang not in LANGUAGES:
            raise InputError(f"there is no report in {lang!r}. Choose {' or '.join(LANGUAGES)}.")
        self.lang = lang
        self.messages = dict(_flat(tomllib.loads((_FOLDER / f"{lang}.toml").read_text("utf-8"))))
        self._locale = Locale.parse(self.messages["locale"])

    def __call__(self, key: str, **values: str | float) -> Markup:
        """A message as HTML. Numbers are written whole, `n` picks the plural, text is escaped."""
        if key not in self.messages:
            is_one = self._locale.plural_form(round(float(values["n"]))) == "one"
            key += ".one" if is_one or 0 < float(values["n"]) < 1 else ".other"
        message = Markup(re.sub(r"`(.+?)`", r"<code>\1</code>", str(escape(self.messages[key]))))
        written = {k: v if isinstance(v, str) else self.whole(v) for k, v in values.items()}
        return message.format(**written)

    def term(self, group: str, stored: str, **values: str | float) -> Markup:
        """A word that the database holds in English, which stays so if it has no message."""
        key = f"{group}.{stored.replace(' ', '_')}"
        if key in self.messages:
            return self(key, **values)
        return Markup('<span lang="en">{}</span>').format(stored)

    def whole(self, value: float | None) -> str:
        """People or money. A part of a person is not written as nobody."""
        return self.fixed(value, 0, keep_small=True)

    def money(self, value: float | None, currency: str | None) -> str:
        """With the study's currency, if it names one."""
        if value is None or not currency:
            return self.whole(value)
        return self("unit.money", value=value, currency=currency)

    def fixed(self, value: float | None, places: int = 2, *, keep_small: bool = False) -> str:
        """With `keep_small`, what would round to 0 is written as less than the last digit."""
        if value is None:
            return NO_VALUE
        if keep_small and value > 1e-6 and round(value, places) == 0:
            return f"<{self.fixed(10**-places, places)}"
        pattern = f"#,##0.{'0' * places}".rstrip(".")
        return format_decimal(round(value, places) + 0.0, pattern, self._locale)

    def exact(self, value: float) -> str:
        """A setting, with the digits that it was given."""
        return format_decimal(value, "#,##0.######", self._locale)

    def compact(self, value: float) -> str:
        """Such as 2.5M, for an axis."""
        if abs(value) < 10_000:
            return self.exact(value)
        return format_compact_decimal(value, locale=self._locale, fraction_digits=2)

    def percent(self, share: float | None, places: int = 0) -> str:
        """A share from 0 to 1."""
        if share is None:
            return NO_VALUE
        pattern = str(self._locale.percent_formats[None].pattern)
        digits = f"0.{'0' * places}".rstrip(".")
        return format_percent(share, pattern.replace("0", digits), self._locale)

    def depth(self, metres: float) -> Markup:
        """Such as "0.35 m", or "dry"."""
        if not metres:
            return self("unit.dry")
        return self("unit.m", value=self.fixed(metres, keep_small=True))

    def distance(self, metres: float) -> Markup:
        """A setting, such as "500 m" or "3 km"."""
        if metres < 1000:
            return self("unit.m", value=self.exact(metres))
        return self("unit.km", value=self.exact(metres / 1000))

    def weights(self, weights: Iterable[float]) -> str:
        """The three weights, parted by a sign that no language uses within a number."""
        return " / ".join(self.exact(round(weight, 3)) for weight in weights)

    def listed(self, parts: Iterable[str]) -> Markup:
        """Such as "A, B and C"."""
        return Markup(format_list([escape(part) for part in parts], locale=self._locale))

    def date(self, moment: datetime) -> str:
        """The day, in UTC."""
        return format_date(moment.astimezone(UTC).date(), "long", self._locale)


def _flat(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _BOUND_SPACE.sub("\N{NO-BREAK SPACE}", value)
