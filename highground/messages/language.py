"""The catalogue's words, and numbers as a language writes them."""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

from babel import Locale
from babel.dates import format_date
from babel.numbers import format_compact_decimal, format_percent
from markupsafe import Markup, escape

from highground.errors import InputError
from highground.wording import rounded

LANGUAGES = tuple(sorted(file.stem for file in Path(__file__).parent.glob("*.toml")))
NO_VALUE = "–"
BLANK = re.compile(r"\{(\w+)(?::([^}]+))?\}")
# French sets these signs off with a space, at which no line may break.
_BOUND_SPACE = re.compile(r" (?=[:;?!%»])|(?<=«) |(?<=\}) (?=(?:m|km|min)\b)")


class Language:
    """Call it with a code for a message. The report's scripts/wording.js is its twin.

    `model` chooses that model's own words. `names` replace values, such as the names of sites.
    """

    def __init__(
        self,
        lang: str = "en",
        model: str = "",
        *,
        as_html: bool = False,
        names: Mapping[str, str] | None = None,
    ) -> None:
        if lang not in LANGUAGES:
            raise InputError(f"there is no language {lang!r}. Choose {' or '.join(LANGUAGES)}.")
        self.lang, self.messages = lang, _catalogue(lang, as_html)
        self._model, self._as_html, self._names = model, as_html, names or {}
        self._locale = Locale.parse(self.messages["locale"])

    def __call__(self, code: str, /, **values: Any) -> str:
        """`n` picks the plural. In HTML, all text is escaped."""
        code = self.own_code(code)
        if code not in self.messages:
            is_one = self._locale.plural_form(round(float(values["n"]))) == "one"
            code += ".one" if is_one or 0 < round(float(values["n"]), 9) < 1 else ".other"
        safe, text = escape if self._as_html else str, self.messages[code]
        if self._as_html:
            text = re.sub(r"`(.+?)`", r"<code>\1</code>", str(escape(text)))
        text = BLANK.sub(lambda blank: safe(self.written(values[blank[1]], blank[2])), text)
        return Markup(text) if self._as_html else text

    def own_code(self, code: str) -> str:
        own = code.replace(".", f".{self._model}.", 1)
        return own if own in self.messages or f"{own}.one" in self.messages else code

    def written(self, value: Any, form: str | None = None) -> str:
        """A Message in this language, a list, a name, or a number, which is whole by default."""
        if hasattr(value, "code"):
            return self(value.code, **value.values)
        if isinstance(value, str):
            return self._names.get(value, value)
        if isinstance(value, list):
            return self.listed(map(self.written, value), int(form or 8))
        method = getattr(self, form or "whole", None)
        return str(method(value)) if method else self._digits(value, str(form))

    def term(self, group: str, stored: str, **values: Any) -> str:
        """A word that the database holds in English, which stays so if it has no message."""
        if (code := self.own_code(f"{group}.{stored.replace(' ', '_')}")) in self.messages:
            return self(code, **values)
        return Markup('<span lang="en">{}</span>').format(stored) if self._as_html else stored

    def labelled(self, code: str, value: Any) -> str:
        """Such as "Note: ..."."""
        return self("unit.named", label=self(code), value=value)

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
        text = self._range(values, lambda end: self.exact(end, 9))
        if currency and text != NO_VALUE:
            return self("unit.money", value=text, currency=currency)
        return text

    def rough(self, value: float) -> str:
        return self.exact(rounded(round(value, 9)), 9)

    def range_of(self, figures: object, name: str, currency: str | None = None) -> str:
        """The estimate of a figure that has its ends as NAME_low and NAME_high."""
        ends = (getattr(figures, f"{name}_{end}") for end in ("low", "high"))
        return self.estimate(*ends, currency=currency)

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
        return self._digits(round(value, places) + 0.0, f",.{places}f")

    def exact(self, value: float, places: int = 6) -> str:
        """A setting, with the digits that it was given."""
        return self._digits(value, f",.{places}f").rstrip("0").rstrip(".,")

    def amount(self, value: float) -> str:
        """Such as "1,200" or "0.25"."""
        return self.exact(value, 2)

    def _digits(self, value: float, form: str) -> str:
        signs = self._locale.number_symbols["latn"]
        return format(value, form).translate({ord(","): signs["group"], ord("."): signs["decimal"]})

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

    def points(self, percent: float | None) -> str:
        """A percentage from 0 to 100, to one decimal place."""
        return self.percent(percent and percent / 100, 1)

    def part(self, share: float | None) -> str:
        """A whole percentage, which is 0% or 100% only for none or all."""
        if share is None:
            return NO_VALUE
        if 1e-9 < share < 0.01:
            return f"<{self.percent(0.01)}"
        return f">{self.percent(0.99)}" if 0.99 < share < 1 - 1e-9 else self.percent(share)

    def depth(self, metres: float) -> str:
        """Such as "0.35 m", or "dry"."""
        if not metres:
            return self("unit.dry")
        return self("unit.m", value=self.fixed(metres, keep_small=True))

    def distance(self, metres: float) -> str:
        """A setting, such as "500 m" or "3 km"."""
        if metres < 1000:
            return self("unit.m", value=self.exact(metres))
        return self("unit.km", value=self.exact(metres / 1000))

    def shift(self, metres: float) -> str:
        """Such as "+0.5 m"."""
        sign = "+" if metres > 0 else "\N{MINUS SIGN}" if metres < 0 else ""
        return self("unit.m", value=sign + self.exact(abs(metres)))

    def weights(self, weights: Iterable[float]) -> str:
        """The three weights, parted by a sign that no language uses within a number."""
        return " / ".join(self.exact(round(weight, 3)) for weight in weights)

    def listed(self, parts: Iterable[str], most: int | None = None) -> str:
        texts, comma = list(parts), Markup(", ") if self._as_html else ", "
        if most and texts[most:]:
            texts[most:] = [self("unit.more", n=len(texts) - most)]
        if not texts[1:]:
            return comma.join(texts)
        return self("unit.and", items=comma.join(texts[:-1]), last=texts[-1])

    def date(self, moment: datetime) -> str:
        """The day, in UTC."""
        return format_date(moment.astimezone(UTC).date(), "long", self._locale)


@cache
def _catalogue(lang: str, as_html: bool) -> dict[str, str]:
    messages = _flat(tomllib.loads(Path(__file__).with_name(f"{lang}.toml").read_text("utf-8")))
    space = "\N{NO-BREAK SPACE}" if as_html else " "
    return {code: _BOUND_SPACE.sub(space, text) for code, text in messages}


def _flat(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
