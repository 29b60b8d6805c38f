"""The models that ship with diffplug. They use only its public names, as any plugin does."""
