"""Forms to fit to measurements."""
