"""The page's words, from the message files, and its numbers as the language writes them."""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from importlib.resources import files
from typing import Any

from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import format_compact_decimal, format_decimal, format_percent
from markupsafe import Markup, escape

from highground.errors import InputError
from highground.wording import rounded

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

    def term(self, group: str, stored: str, model: str = "", **values: str | float) -> Markup:
        """A word that the database holds in English, which stays so if it has no message.

        A model may have a message of its own for the word.
        """
        name = stored.replace(" ", "_")
        for key in (f"{group}.{model}.{name}", f"{group}.{name}"):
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

    def estimate(self, *values: float | None, currency: str | None = None) -> str:
        """The rounded range of some estimates, such as "0.3 to 12" or "about 4"."""
        text = self._range(values, lambda end: format_decimal(end, "#,##0.#########", self._locale))
        if currency and text != NO_VALUE:
            return self("unit.money", value=text, currency=currency)
        return text

    def rough(self, value: float) -> str:
        """One estimate, with the few digits that it deserves."""
        return format_decimal(rounded(round(value, 9)), "#,##0.#########", self._locale)

    def estimated_share(self, *shares: float | None) -> str:
        """The same for shares from 0 to 1, such as "40% to 70%"."""
        points = [share and 100 * share for share in shares]
        return self._range(points, lambda end: self.exact_share(end / 100))

    def _range(self, values: Sequence[float | None], write: Callable[[float], str]) -> str:
        known = [rounded(round(value, 9)) for value in values if value is not None]
        if len(known) < len(values):
            return NO_VALUE
        low, high = (write(end).replace("-", "\N{MINUS SIGN}") for end in (min(known), max(known)))
        if low != high:
            return self("unit.range", low=low, high=high)
        return self("unit.about", value=low) if any(known) else low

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

    def exact_share(self, share: float) -> str:
        """The same for a share from 0 to 1."""
        pattern = str(self._locale.percent_formats[None].pattern)
        return format_percent(share, pattern.replace("0", "0.######"), self._locale)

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

    def part(self, share: float) -> str:
        """A whole percentage, which is 0% or 100% only for none or all."""
        if 1e-9 < share < 0.01:
            return f"<{self.percent(0.01)}"
        return f">{self.percent(0.99)}" if 0.99 < share < 1 - 1e-9 else self.percent(share)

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

    def shift(self, metres: float) -> Markup:
        """Such as "+0.5 m"."""
        sign = "+" if metres > 0 else "\N{MINUS SIGN}" if metres < 0 else ""
        return self("unit.m", value=sign + self.exact(abs(metres)))

    def weights(self, weights: Iterable[float]) -> str:
        """The three weights, parted by a sign that no language uses within a number."""
        return " / ".join(self.exact(round(weight, 3)) for weight in weights)

    def listed(self, parts: Iterable[str]) -> Markup:
        """Such as "A, B and C"."""
        return Markup(format_list([escape(part) for part in parts], locale=self._locale))

    def date(self, moment: datetime) -> str:
        """The day, in UTC."""
        return format_date(moment.astimezone(UTC).date(), "long", self._locale)


def roughly(people: float) -> float:
    """Three digits: nobody knows to the person how many live in water."""
    return float(f"{people:.3g}")


def _flat(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _BOUND_SPACE.sub("\N{NO-BREAK SPACE}", value)
