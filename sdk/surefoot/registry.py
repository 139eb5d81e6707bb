"""Finds plugins and collects what they offer. A broken plugin is reported and skipped."""

import importlib
import importlib.util
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, TypeVar

import pluggy

from surefoot import hookspecs
from surefoot.errors import InvalidProblem
from surefoot.offers import Exporter, Generator, Reader, Solver, Writer
from surefoot.text import listing, unknown_name

PLUGIN_PATH_VARIABLE = "SUREFOOT_PLUGIN_PATH"
"""Folders of one-file plugins. It is a variable so that worker processes inherit it."""

RESERVED_PARAMETERS = frozenset(
    {"self", "problem", "solver", "time_limit", "on_event", "request_id", "figures_only"}
    | {"solution", "disruptions", "worst_case", "nominal"}
    | {"problems", "vary", "output", "client", "workers", "on_run", "cancel"}
)
"""The arguments of `solve`, `simulate` and `sweep`, which take parameters as keywords too."""

Offer = TypeVar("Offer")


class Offers(dict[str, Offer]):
    """Offers by name. Looking up an unknown name raises `InvalidProblem`."""

    def __init__(self, what: str, kind: type[Offer]) -> None:
        super().__init__()
        self.what, self.kind = what, kind

    def __missing__(self, name: str) -> Offer:
        raise InvalidProblem(unknown_name(self.what, str(name), sorted(self)), self.what)


class Registry:
    def __init__(self, plugin_folders: Sequence[Path] = ()) -> None:
        self.solvers = Offers("solver", Solver)
        self.readers = Offers("format", Reader)
        self.writers = Offers("format", Writer)
        self.exporters = Offers("format", Exporter)
        self.generators = Offers("generator", Generator)
        self.failures: list[str] = []
        """A sentence for each plugin that was skipped."""
        self._manager = pluggy.PluginManager("surefoot")
        self._manager.add_hookspecs(hookspecs)
        for name, load in _candidates(plugin_folders):
            try:
                self._add(name, load())
            except (Exception, SystemExit) as error:
                cause = error if isinstance(error, _Unfit) else f"{type(error).__name__}: {error}"
                self.failures.append(f"Skipped the plugin {name!r}: {cause}")

    def solver(self, name: str | None) -> Solver:
        if not name:
            raise InvalidProblem(
                "The problem names no solver. Choose one (--solver NAME): "
                f"{listing(sorted(self.solvers), most=30)}.",
                "solver",
            )
        return self.solvers[name]

    def _add(self, name: str, plugin: object) -> None:
        wanted = getattr(plugin, "SUREFOOT_API", hookspecs.API_VERSION)
        if wanted != hookspecs.API_VERSION:
            raise _Unfit(
                f"it wants plugin API version {wanted}, and this Surefoot has "
                f"{hookspecs.API_VERSION}."
            )
        if self._manager.has_plugin(name):
            raise _Unfit("another plugin has that name.")
        others = self._manager.get_plugins()
        self._manager.register(plugin, name)
        try:
            self._manager.check_pending()
            found = list(self._collect(others))
        except BaseException:
            self._manager.unregister(plugin)
            raise
        for offers, offer in found:
            offers[offer.name] = offer

    def _collect(self, others: set[Any]) -> Iterator[tuple[Offers[Any], Any]]:
        """What the newest plugin offers. Calling it alone keeps its faults its own."""
        for group in ("solvers", "readers", "writers", "exporters", "generators"):
            offers: Offers[Any] = getattr(self, group)
            taken = set(offers)
            for offered in self._manager.subset_hook_caller(f"surefoot_{group}", others)():
                for offer in offered:
                    _check_offer(offers, offer, taken)
                    taken.add(offer.name)
                    yield offers, offer


class _Unfit(Exception):
    """A plugin loaded, but cannot be used."""


def _check_offer(offers: Offers[Any], offer: Any, taken: set[str]) -> None:
    if not isinstance(offer, offers.kind):
        raise _Unfit(f"it offers a {type(offer).__name__} where a {offers.kind.__name__} belongs.")
    if offer.name in taken:
        raise _Unfit(f"the {offers.what} name {offer.name!r} is already taken.")
    if isinstance(offer, Solver):
        for parameter in offer.declaration.parameters:
            if parameter.name in RESERVED_PARAMETERS:
                raise _Unfit(f"the parameter name {parameter.name!r} is reserved.")


def _candidates(folders: Sequence[Path]) -> Iterator[tuple[str, Callable[[], object]]]:
    yield "formats", partial(importlib.import_module, "surefoot.formats")
    # Surefoot's own come first, so that a clash of names never displaces one of them.
    points = entry_points(group="surefoot")
    for point in sorted(points, key=lambda p: not (p.dist and p.dist.name == "surefoot")):
        yield point.name, point.load
    for folder in folders:
        for path in sorted(folder.glob("[!_.]*.py")):
            yield path.name, partial(_import_file, path)


def _import_file(path: Path) -> object:
    spec = importlib.util.spec_from_file_location(f"surefoot_plugin_{path.stem}", path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def add_plugin_folders(folders: Sequence[Path]) -> None:
    """Load one-file plugins from these folders, in this process and those it starts."""
    for folder in folders:
        if not folder.is_dir():
            raise InvalidProblem(f"The plugin folder {folder} does not exist.")
        listed = [os.environ.get(PLUGIN_PATH_VARIABLE, ""), str(folder.resolve())]
        os.environ[PLUGIN_PATH_VARIABLE] = os.pathsep.join(filter(None, listed))


def registry() -> Registry:
    """This process's plugins."""
    return _registry_for(os.environ.get(PLUGIN_PATH_VARIABLE, ""))


@cache
def _registry_for(plugin_path: str) -> Registry:
    folders = dict.fromkeys(filter(None, plugin_path.split(os.pathsep)))
    return Registry([Path(folder) for folder in folders])
