"""The papers' experiments, run again on our generators."""
