"""Parameter studies: many runs of one problem, as a chart."""
