"""Parameter studies: many runs of the same problems."""
