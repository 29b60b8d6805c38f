"""Diffusion coefficients for process simulation: name the chemicals and the state."""

from diffplug import resolver as _resolver  # noqa: F401
from diffplug.contract.hooks import hookimpl
from diffplug.contract.model import Example, Model, Parameter, Rule
from diffplug.contract.properties import Property, Value
from diffplug.contract.registry import models, register, unregister
from diffplug.errors import DiffplugError, DiffplugWarning, Unavailable

__all__ = [
    "DiffplugError",
    "DiffplugWarning",
    "Example",
    "Model",
    "Parameter",
    "Property",
    "Rule",
    "Unavailable",
    "Value",
    "hookimpl",
    "models",
    "register",
    "unregister",
]
