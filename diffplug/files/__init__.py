"""Users' files: one reader for every command, and writers that never leave a damaged file."""
