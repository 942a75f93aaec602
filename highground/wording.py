"""Numbers and lists as they appear in messages and notes."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


def amount(number: float) -> str:
    """Such as "1,200" or "0.25"."""
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def rounded(estimate: float) -> float:
    """With the few digits that an estimate deserves: one below 10, and otherwise two."""
    return float(f"{estimate:.{1 if abs(estimate) < 10 else 2}g}") + 0  # and never -0


def counted(number: float, noun: str) -> str:
    """Such as "1 cell" or "1,200 cells"."""
    plural = f"{noun}es" if noun.endswith("sh") else f"{noun}s"
    return f"{number:,.0f} {noun if round(number) == 1 else plural}"


def listed(items: Iterable[object], most: int = 8) -> str:
    """Such as "A, B and C", or "A, B and 7 more"."""
    texts = [str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return f"{', '.join(texts[:-1])} and {texts[-1]}" if len(texts) > 1 else "".join(texts)


def did_you_mean(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """A question that offers the nearest known word. Empty if none is near."""
    return "".join(f"Did you mean {near}?" for near in get_close_matches(word, known, 1, cutoff))


def file_stem(study: str, most: int) -> str:
    return re.sub(r"\W+", "-", study)[:most].strip("-") or "study"


def roughly(people: float) -> float:
    """Three digits: nobody knows to the person how many live in water."""
    return float(f"{people:.3g}")
