"""What a server takes on. Each refusal names the option that raises the limit."""

import math
from dataclasses import dataclass

from surefoot.context import DEFAULT_TIME_LIMIT, checked_time_limit
from surefoot.text import number
from surefoot.wire.failures import OverLimit

MIB = 2**20


@dataclass(frozen=True)
class Limits:
    nodes: int
    edges: int
    message_mib: int
    queue: int
    seconds: float
    memory_mib: int

    def check_size(self, nodes: int, edges: int) -> None:
        for what, amount, most in (("nodes", nodes, self.nodes), ("edges", edges, self.edges)):
            if amount > most:
                raise OverLimit(
                    f"The graph has {amount:,} {what}, and this server takes at most {most:,} "
                    f"(--max-{what})."
                )

    def check_message(self, size: int) -> None:
        if size > self.message_mib * MIB:
            raise OverLimit(
                f"The graph has more than the {self.message_mib:,} MiB that this server takes "
                "(--max-message)."
            )

    def time_limit(self, asked: float | None) -> float:
        if asked is None:
            return min(DEFAULT_TIME_LIMIT, self.seconds)
        if checked_time_limit(asked) > self.seconds and asked != math.inf:
            raise OverLimit(
                f"The time limit is {number(asked)} s, and this server allows at most "
                f"{number(self.seconds)} s (--max-time)."
            )
        return min(asked, self.seconds)
