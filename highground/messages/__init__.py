"""One catalogue of coded messages, in each language. See en.toml."""

from highground.messages.language import LANGUAGES, Language
from highground.messages.message import Message

__all__ = ["LANGUAGES", "Language", "Message"]
