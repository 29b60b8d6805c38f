"""Multicomponent rules."""
