"""What a plugin declares, the hooks it implements, and the registry that loads it."""
