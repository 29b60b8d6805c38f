"""A physical property, and one resolved value of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

_NONE: Mapping[str, Any] = MappingProxyType({})


@dataclass(frozen=True, init=False)
class Value:
    """A property's value with its origin.

    `error` is the expected mean relative error. `cautions` maps a sentence for the user to where it applies (True, or
    a mask over the elements). A caution never quotes T or P, so that a loop repeats one warning and not thousands.
    """

    value: Any
    source: str
    error: Any = 0.0
    cautions: Mapping[str, Any] = field(default_factory=dict)
    unit: str = ""

    def __init__(
        self, value: Any, source: str, error: Any = 0.0, cautions: Mapping[str, Any] = _NONE, unit: str = ""
    ) -> None:
        # A frozen dataclass's own takes three times as long, and a state makes hundreds of these.
        fields = self.__dict__
        fields["value"], fields["source"], fields["error"], fields["unit"] = value, source, error, unit
        fields["cautions"] = {} if cautions is _NONE else cautions

    def derive(self, value: Any, source: str | None = None) -> "Value":
        """A value computed from this one, with its error and cautions."""
        return Value(value, source or self.source, self.error, self.cautions)


@dataclass(frozen=True, eq=False)
class Property:
    """A property that models can require.

    A plain `name` is a compound's, required as "solute.name" or "solvent.name". A name that begins with "mixture."
    belongs to the pair. `compute` takes the compound or the mixture, reads other properties from it as attributes,
    and returns a number, an array or a `Value`. It returns None or raises `Unavailable` where it has no value.
    Only a property that `varies` can read `T`, `P` and `phase`; the others are computed once.
    """

    name: str
    unit: str
    compute: Callable[[Any], Any]
    about: str = ""
    varies: bool = False
    source: str = ""
    error: float = 0.0
    signed: bool = False
    """Whether zero and negative numbers are meaningful values for a user to give."""
