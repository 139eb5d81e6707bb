"""Problems from the plugins' generators and examples."""

from dataclasses import replace
from typing import Any

from surefoot.errors import InvalidProblem
from surefoot.model.problem import Problem
from surefoot.offers import Example
from surefoot.registry import registry
from surefoot.text import unknown_name
from surefoot.values import convert_options


def generate(name: str, /, **options: Any) -> Problem:
    """A problem from the generator of this name, or the bundled example of this name."""
    generators, known_examples = registry().generators, examples()
    if name in generators:
        generator = generators[name]
        return generator.generate(convert_options(generator.options, options, "option"))
    if name not in known_examples:
        raise InvalidProblem(
            unknown_name("generator or example", name, [*generators, *known_examples])
        )
    if options:
        raise InvalidProblem(f"{name} is a fixed example, and takes no options.")
    return example_problem(*known_examples[name])


def examples() -> dict[str, tuple[str, Example]]:
    """Every solver's examples by name, each with its solver's name."""
    solvers = registry().solvers.values()
    return {example.name: (s.name, example) for s in solvers for example in s.examples}


def example_problem(solver: str, example: Example) -> Problem:
    problem = example.build()
    return replace(problem, solver=solver, name=problem.name or example.title)
