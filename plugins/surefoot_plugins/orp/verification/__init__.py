"""Judges solutions from the definitions. It shares the graph with the solvers, and no search."""
