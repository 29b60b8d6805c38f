"""The properties of ions and of their solutions in water."""
