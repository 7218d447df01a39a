"""Choices that have a stored value and a name for sentences."""

from enum import StrEnum
from typing import Self


class Named(StrEnum):
    """A member is written `SYSTOLIC = "systolic", "systolic pressure"`. Only the first is ever stored."""

    _value_: str
    in_words: str

    def __new__(cls, value: str, in_words: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_, member.in_words = value, in_words
        return member
