"""Concentrated pairs and mixed solvents."""
