"""The properties of mixtures."""
