"""The constants of one compound: from its structure, from chemicals, or estimated."""
