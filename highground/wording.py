"""Numbers and lists as they appear in messages and notes."""

from collections.abc import Iterable


def amount(number: float) -> str:
    """Such as "1,200" or "0.25"."""
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def counted(number: float, noun: str) -> str:
    """Such as "1 cell" or "1,200 cells"."""
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def listed(items: Iterable[object], most: int = 8) -> str:
    """Such as "A, B and C", or "A, B and 7 more"."""
    texts = [str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return f"{', '.join(texts[:-1])} and {texts[-1]}" if len(texts) > 1 else "".join(texts)
