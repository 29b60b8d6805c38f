"""Compressed gases and supercritical fluids."""
