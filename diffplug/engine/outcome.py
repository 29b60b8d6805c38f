"""The results of one evaluation, gathered from its batches into flat arrays."""

from dataclasses import replace
from typing import Any

import numpy as np

from diffplug.contract.properties import Value
from diffplug.engine.choice import Choice
from diffplug.numerics import Array, Mask

_LARGEST_ERROR = 2.0


class Outcome:
    """`failures` and `cautions` map a sentence to the elements that it is about. A failed element's value is NaN."""

    def __init__(self, size: int, explain: bool = False, value: Array | None = None) -> None:
        self.size, self.explain = size, explain
        self.value = np.full(size, np.nan) if value is None else value
        self.phase = np.zeros(size, dtype=np.int8)
        self.failures: dict[str, Mask] = {}
        self.cautions: dict[str, Mask] = {}
        self.is_irregular = self.hides_a_range = False
        self.error = np.full(size if explain else 0, np.nan)
        self.input_error = np.full(size if explain else 0, np.nan)
        self.system_class = np.full(size if explain else 0, "", dtype=object)
        self.pressure = np.full(size if explain else 0, np.nan)
        self.spread = np.full(size if explain else 0, np.nan)
        """The 90 % interval is the value times or over exp(spread)."""
        self.weights: dict[str, Any] = {}
        self.inputs: dict[str, Value] = {}
        self.rejected: dict[str, str] = {}

    def _mark(self, table: dict[str, Mask], text: str, index: Any, where: Any) -> None:
        if np.any(where):
            if text not in table:
                table[text] = np.zeros(self.size, dtype=bool)
            table[text][index] |= where

    def warn(self, text: str, index: Any, where: Any = True) -> None:
        self._mark(self.cautions, text, index, where)

    def fail(self, text: str, index: Any, where: Any = True) -> None:
        self._mark(self.failures, text, index, where)
        if text in self.failures:
            self.value[index] = np.where(where, np.nan, self.value[index])

    def outside_domain(self, model: str) -> Mask:
        masks = [where for text, where in self.cautions.items() if text.startswith(f"{model} is used outside")]
        return np.asarray(np.any([np.zeros(self.size, dtype=bool), *masks], axis=0))

    def absorb(self, part: "Outcome", index: Any) -> None:
        self.value[index] = part.value
        for text, where in part.cautions.items():
            self.warn(text, index, where)
        for text, where in part.failures.items():
            self.fail(text, index, where)

    def take(self, choice: Choice, index: Any) -> None:
        self.value[index] = choice.value
        for text, where in choice.cautions.items():
            self.warn(text, index, where)
        if not self.explain:
            return
        self.error[index] = np.minimum(choice.error, _LARGEST_ERROR)
        self.spread[index] = choice.interval_factor * np.log1p(self.error[index])
        self.input_error[index], self.system_class[index] = choice.input_error, choice.system_class
        for name, weight in choice.weights.items():
            if name not in self.weights:
                self.weights[name] = np.zeros(self.size)
            self.weights[name][index] = weight
        self.rejected = {
            name: why for name, why in (choice.rejected | self.rejected).items() if name not in self.weights
        }
        for key, each in choice.inputs.items():
            self.inputs[key] = self._merged(self.inputs.get(key), each, index)

    def _merged(self, known: Value | None, new: Value, index: Any) -> Value:
        """An input over all elements, NaN where it was not used."""
        parts = {}
        for part in ("value", "error"):
            fresh, whole = getattr(new, part), getattr(known, part, None)
            if not isinstance(fresh, np.ndarray) or not fresh.ndim:
                if not isinstance(whole, np.ndarray):
                    parts[part] = fresh
                    continue
            elif not isinstance(whole, np.ndarray):
                whole = np.full((*fresh.shape[:-1], self.size), whole if isinstance(whole, float) else np.nan)
            whole[..., index] = fresh
            parts[part] = whole
        source = (
            known.source
            if known and new.source in known.source
            else f"{known.source}; {new.source}"
            if known
            else new.source
        )
        return replace(new, source=source, cautions={}, **parts)
