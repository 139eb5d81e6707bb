"""Refuses routes that cannot be driven, and problems that the chosen method cannot take."""

from surefoot.plugin import Instance
from surefoot_plugins.srdg.enumeration import Layers, layers_of
from surefoot_plugins.srdg.insertion import first_schedule
from surefoot_plugins.srdg.routes import ways_of
from surefoot_plugins.srdg.traffic import traffic_of


def validate(instance: Instance) -> None:
    instance.derived(ways_of)
    if instance.params["method"] in ("path-dp", "star-search"):
        instance.derived(enumeration_layers)


def enumeration_layers(instance: Instance) -> Layers:
    traffic = instance.derived(traffic_of)
    # The search only asks for lead times below that of the first schedule.
    lead = max(traffic.lead(instance.derived(first_schedule)) - 1, traffic.lead_alone.max())
    return layers_of(instance.problem, traffic, instance.params["method"], lead)
