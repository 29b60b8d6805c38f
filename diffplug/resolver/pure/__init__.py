"""The properties of one compound that depend on T and P."""
