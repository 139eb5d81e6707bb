"""What the declarations cannot say."""

from surefoot.plugin import Instance
from surefoot_plugins.orp.negative_lengths import heights_of


def refuse_negative_cycles(instance: Instance) -> None:
    instance.derived(heights_of)
