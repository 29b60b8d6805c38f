"""From compounds and states to coefficients: the phase, the candidates, the choice, and the tiles for speed."""

from diffplug.engine import limits as _limits  # noqa: F401  (enters its properties in the catalogue)
