"""Diffusion coefficients for process simulation: name the chemicals and the state."""

from diffplug.calls import compare, diffusivity, estimate
from diffplug.contract.hooks import hookimpl
from diffplug.contract.model import Example, Model, Parameter, Rule
from diffplug.contract.properties import Property, Value
from diffplug.contract.registry import models, register, unregister
from diffplug.errors import DiffplugError, DiffplugWarning, Unavailable
from diffplug.estimates import Estimate
from diffplug.pair import Pair
from diffplug.resolver.compound import Compound
