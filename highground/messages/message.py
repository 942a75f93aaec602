"""A sentence that can be stored, and then worded in another language."""

from typing import Any, Self

from highground.messages.language import Language


class Message(str):
    """Its English text, with the `code` and `values` that give it. A value may be a Message."""

    code: str
    values: dict[str, Any]

    def __new__(cls, code: str, /, **values: Any) -> Self:
        message = super().__new__(cls, Language()(code, **values))
        message.code, message.values = code, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.code,), self.values

    @classmethod
    def of_model(cls, model: str, code: str, /, **values: Any) -> Self:
        """In that model's own words, if it has any."""
        return cls(Language(model=model).own_code(code), **values)

    @classmethod
    def of_money(cls, total: float, currency: str | None) -> Self:
        """With the study's currency, if it names one."""
        return cls("unit.money" if currency else "unit.number", value=total, currency=currency)


def to_json(value: Any) -> Any:
    if isinstance(value, Message):
        return {"code": value.code, "values": {k: to_json(got) for k, got in value.values.items()}}
    return list(map(to_json, value)) if isinstance(value, list) else value


def from_json(value: Any) -> Any:
    if isinstance(value, dict):
        return Message(value["code"], **{k: from_json(got) for k, got in value["values"].items()})
    return list(map(from_json, value)) if isinstance(value, list) else value
