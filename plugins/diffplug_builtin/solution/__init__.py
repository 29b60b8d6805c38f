"""Ions, salts, aggregates and macromolecules in solution."""
