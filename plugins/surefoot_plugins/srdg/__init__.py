"""Evacuation schedules for streets that close: smooth routing in decaying graphs."""

from collections.abc import Iterable

from surefoot.plugin import Example, Generator, Lazy, Reader, Solver, hookimpl
from surefoot_plugins.srdg import options
from surefoot_plugins.srdg.declaration import SRDG


@hookimpl
def surefoot_solvers() -> Iterable[Solver]:
    yield Solver(
        declaration=SRDG,
        validate=Lazy(f"{__name__}.validation:validate"),
        solve=Lazy(f"{__name__}.solver:solve"),
        verify=Lazy(f"{__name__}.verification:verify"),
        simulate=Lazy(f"{__name__}.playback:simulate"),
        examples=[
            Example(
                "river-town",
                "A river town before the flood",
                "How early must the vehicles leave, and which street holds them up?",
                Lazy(f"{__name__}.examples:river_town"),
            )
        ],
    )


@hookimpl
def surefoot_readers() -> Iterable[Reader]:
    yield Reader(
        name="osm",
        title="OpenStreetMap extract",
        suffixes=[".osm", ".pbf"],
        read=Lazy(f"{__name__}.osm_reader:read"),
        options=options.OSM,
        recognises=lambda source: "<osm" in source.head or "OSMHeader" in source.head[:32],
    )


@hookimpl
def surefoot_generators() -> Iterable[Generator]:
    for shape, title, fields in (
        ("star", "Evacuation through one crossing, as in the paper", options.STAR),
        ("path", "Evacuation along one main street, as in the paper", options.PATH),
        ("town", "Evacuation of a town on a river", options.TOWN),
    ):
        yield Generator(
            name=f"evacuation-{shape}",
            title=title,
            generate=Lazy(f"{__name__}.generators:{shape}"),
            options=fields,
        )
