"""Numbers and lists as they appear in messages and notes."""

from collections.abc import Iterable

_LONGEST_LIST = 8


def amount(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def counted(count: float, noun: str) -> str:
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str]) -> str:
    names = list(names)
    if len(names) > _LONGEST_LIST:
        names[_LONGEST_LIST - 1 :] = [f"{len(names) - _LONGEST_LIST + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
