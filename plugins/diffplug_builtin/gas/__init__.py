"""Dilute gases."""
