"""The hooks a plugin may implement. Each fires once a process, when plugins are first listed.

Keep them quick: name heavy code with `Lazy` rather than importing it.
"""

from collections.abc import Iterable

import pluggy

from surefoot.offers import Exporter, Generator, Reader, Solver, Writer

API_VERSION = 1
"""A plugin that sets `SUREFOOT_API` to another number is reported and skipped."""

hookspec = pluggy.HookspecMarker("surefoot")
hookimpl = pluggy.HookimplMarker("surefoot")


@hookspec
def surefoot_solvers() -> Iterable[Solver]:  # type: ignore[empty-body]
    """Solvers, for `solve`, the server and the desktop client."""


@hookspec
def surefoot_readers() -> Iterable[Reader]:  # type: ignore[empty-body]
    """File formats that a problem can be read from."""


@hookspec
def surefoot_writers() -> Iterable[Writer]:  # type: ignore[empty-body]
    """File formats that a problem can be saved in."""


@hookspec
def surefoot_exporters() -> Iterable[Exporter]:  # type: ignore[empty-body]
    """File formats that a solution can be saved in."""


@hookspec
def surefoot_generators() -> Iterable[Generator]:  # type: ignore[empty-body]
    """Families of problems, for `surefoot generate`."""
