"""Turns names into compounds and supplies their properties.

Only this package imports thermo, chemicals, RDKit and CoolProp, each when first needed. Importing a module here enters
its properties in the catalogue.
"""

from importlib import import_module
from pkgutil import walk_packages

for _module in walk_packages(__path__, f"{__name__}."):
    import_module(_module.name)
