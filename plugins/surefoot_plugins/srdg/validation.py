"""Refuses what the declaration cannot: routes that cannot be driven."""

from surefoot.plugin import Instance
from surefoot_plugins.srdg.routes import ways_of


def validate(instance: Instance) -> None:
    instance.derived(ways_of)
