"""Adapters for simulators: their streams in, and closed forms out."""
