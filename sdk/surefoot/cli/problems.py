"""`surefoot convert` and `surefoot generate`: the commands that write problems."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from surefoot.cli import options
from surefoot.cli.destinations import check_destination
from surefoot.cli.output import notice, say, say_json, say_table
from surefoot.errors import InvalidProblem

if TYPE_CHECKING:
    from surefoot.model.problem import Problem


def convert(
    source: Annotated[Path, Argument(metavar="IN", help="A problem in any readable format.")],
    target: Annotated[Path, Argument(metavar="OUT", help="Its name tells the format to write.")],
    solver: options.SolverName = None,
    params: options.Params = None,
    maps: options.Maps = None,
    from_: options.From = None,
    inputs: options.Inputs = None,
    to: options.To = None,
    plugin_dirs: options.PluginDirs = None,
) -> None:
    """Convert a problem to another format, storing any solver and parameters given."""
    from surefoot.cli.arguments import parameters
    from surefoot.cli.engines import Local, load_plugins
    from surefoot.cli.reading import Reading
    from surefoot.run import with_solver

    load_plugins(plugin_dirs)
    check_destination(target, [source])
    problem = Reading.of(from_, inputs, maps).load(source, solver, Local())
    if solver:
        problem = with_solver(problem, solver)
    if params:
        problem = _with_typed_params(problem.with_params(parameters(params)))
    _save(problem, target, to)


def generate(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="A generator or example; omit to list them.")
    ] = None,
    params: Annotated[
        list[str] | None,
        Option("--param", "-p", metavar="NAME=VALUE", help="Set an option of the generator."),
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Save it here, not to standard output."),
    ] = None,
    to: options.To = None,
    describe: Annotated[
        bool, Option("--describe", help="List the generator's options and exit.")
    ] = False,
    examples: Annotated[
        Path | None, Option(metavar="DIR", help="Save every bundled example in this folder.")
    ] = None,
    plugin_dirs: options.PluginDirs = None,
) -> None:
    """Make a benchmark problem, or one of the bundled examples."""
    from surefoot import generating
    from surefoot.cli.arguments import assignments
    from surefoot.cli.describing import say_fields
    from surefoot.cli.engines import load_plugins
    from surefoot.registry import registry

    load_plugins(plugin_dirs)
    if examples is not None:
        _save_examples(examples)
    elif name is None:
        _list_sources()
    elif describe:
        generator = registry().generators[name]
        say(f"{generator.name}: {generator.title}")
        say_fields("Options (-p NAME=VALUE)", generator.options)
    elif output is None:
        say_json(generating.generate(name, **assignments(params)).to_dict())
    else:
        check_destination(output)
        _save(generating.generate(name, **assignments(params)), output, to)


def _list_sources() -> None:
    from surefoot.generating import examples
    from surefoot.registry import registry

    say("Generators (--describe lists the options of one)")
    say_table([], [(made.name, made.title) for made in registry().generators.values()])
    say("\nExamples")
    say_table([], [(name, solver, e.question) for name, (solver, e) in examples().items()])


def _save_examples(folder: Path) -> None:
    from surefoot.files.writing import save
    from surefoot.generating import examples, generate
    from surefoot.text import count

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidProblem(f"{folder}: Cannot make this folder: {error.strerror}.") from None
    for name in examples():
        save(generate(name), folder / f"{name}.json")
    say(f"Wrote {count(len(examples()), 'example')} to {folder}.")


def _save(problem: "Problem", target: Path, format: str | None) -> None:
    from surefoot.files.writing import save
    from surefoot.text import count

    for loss in save(problem, target, format):
        notice(loss)
    sizes = [count(problem.node_count, "node"), count(problem.edge_count, "edge")]
    if problem.routes:
        sizes.append(count(len(problem.routes), "route"))
    say(f"Wrote {target}: {', '.join(sizes)}.")


def _with_typed_params(problem: "Problem") -> "Problem":
    """Flags are text; a file should hold 3, not "3". A file may well lack some parameters."""
    from surefoot.model.json_values import plain
    from surefoot.registry import registry
    from surefoot.values import convert_all

    if not problem.solver:
        return problem
    declared = registry().solvers[problem.solver].declaration.parameters
    fields = [replace(field, required=False) for field in declared]
    values, issues = convert_all(fields, problem.params, "parameter", problem.time_unit)
    if issues:
        raise InvalidProblem.of(issues)
    # Infinity comes out as None, which unsets it: it is only ever allowed as the default.
    return problem.with_params({name: plain(values[name]) for name in problem.params})
