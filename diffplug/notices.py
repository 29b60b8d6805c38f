"""Warnings and refusals as data. Code reads a notice's kind and fields, and never its words."""

from collections.abc import Mapping
from enum import Enum
from typing import Self

import numpy as np

from diffplug.numerics import Mask, Where, some


class Kind(Enum):
    """The notices that code must tell apart, each with its wording."""

    NO_VALUE = "No diffusivity for {solute} in {solvent} ({phase}): {reason}."
    OUTSIDE_RANGE = "{model} is used outside its range: {reason}."
    OUTSIDE_DOMAIN = "{model} is used outside its domain: {reason}."
    WIDE = "The 90 % interval spans more than a factor of three for {solute} in {solvent}: the value is a rough guess."
    FROZEN = "T is far below the melting point of {compound} ({melting_point} K)."
    BOILED = "{fluid} has boiled at {reason}"
    OTHER_UNITS = "The {name} given for the {phase} is hundreds of times off the known one. It must be in {unit}."
    OTHER = "{reason}"

    def of(self, **fields: str) -> "Notice":
        return Notice(self, fields)


class Notice(str):
    """It is also its own sentence, so it stands wherever a plugin or a user expects plain text.

    `elements` names the elements of an array that it is about.
    """

    kind: Kind
    fields: Mapping[str, str]
    elements: str

    def __new__(cls, kind: Kind, fields: Mapping[str, str], elements: str = "") -> Self:
        notice = super().__new__(cls, kind.value.format_map(fields) + elements)
        notice.kind, notice.fields, notice.elements = kind, fields, elements
        return notice

    def __reduce__(self) -> tuple[type[Self], tuple[Kind, Mapping[str, str], str]]:
        return type(self), (self.kind, self.fields, self.elements)

    def about(self, elements: str) -> "Notice":
        return Notice(self.kind, self.fields, elements)

    @property
    def model_misused(self) -> str:
        """The name of the model that this says was used where it does not hold, or nothing."""
        return self.fields["model"] if self.kind in (Kind.OUTSIDE_RANGE, Kind.OUTSIDE_DOMAIN) else ""


def as_notice(text: str) -> Notice:
    return text if isinstance(text, Notice) else Kind.OTHER.of(reason=text)


def kind_of(text: str) -> Kind:
    return text.kind if isinstance(text, Notice) else Kind.OTHER


class Notices(dict[str, Where]):
    """Each notice with the states at which it holds."""

    def add(self, text: str, where: Where = True) -> None:
        if some(where):
            self[text] = self.get(text, False) | where

    def add_all(self, others: Mapping[str, Where], within: Where = True) -> None:
        for text, where in others.items():
            self.add(text, where if within is True else where & within)

    def among(self, members: Mask) -> "Notices":
        """For a subset of the states."""
        kept = Notices()
        for text, where in self.items():
            kept.add(text, np.broadcast_to(where, members.shape)[members])
        return kept

    def where(self, kind: Kind) -> Where:
        found: Where = False
        for text, where in self.items():
            if kind_of(text) is kind:
                found = found | where
        return found
