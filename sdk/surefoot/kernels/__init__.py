"""Compiled building blocks for solvers. Importing this package imports numba."""

from surefoot.kernels.adjacency import Adjacency, build_adjacency
from surefoot.kernels.jit import kernel, should_stop
from surefoot.kernels.shortest_paths import ShortestPaths, shortest_paths

__all__ = [
    "Adjacency",
    "ShortestPaths",
    "build_adjacency",
    "kernel",
    "shortest_paths",
    "should_stop",
]
