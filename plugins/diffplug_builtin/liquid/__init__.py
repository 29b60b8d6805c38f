"""Dilute solutes in liquids, and self-diffusion."""
