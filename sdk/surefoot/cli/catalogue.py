"""`surefoot solvers` and `surefoot formats`: what the plugins offer."""

from typing import Annotated

from typer import Argument

from surefoot.cli import options
from surefoot.cli.output import say, say_json, say_table


def solvers(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The solver to describe.")] = None,
    as_json: options.Json = False,
    server: options.Server = None,
    tls: options.Tls = False,
    ca_file: options.CaFile = None,
    token_file: options.TokenFile = None,
    plugin_dirs: options.PluginDirs = None,
) -> None:
    """List the solvers, or describe what one reads and returns."""
    from surefoot.cli.describing import declaration_to_dict, say_declaration
    from surefoot.cli.engines import load_plugins, open_engine

    load_plugins(plugin_dirs)
    with open_engine(server, tls, ca_file, token_file) as engine:
        declarations = engine.declarations
    if name is not None and as_json:
        say_json(declaration_to_dict(declarations[name]))
    elif name is not None:
        say_declaration(declarations[name])
    elif as_json:
        say_json([declaration_to_dict(declaration) for declaration in declarations.values()])
    else:
        rows = [(declaration.name, declaration.question) for declaration in declarations.values()]
        say_table(["Solver", "Answers"], rows, indent=0)


def formats(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The reader to describe.")] = None,
    plugin_dirs: options.PluginDirs = None,
) -> None:
    """List the file formats, or the options of one's reader."""
    from surefoot.cli.describing import say_fields
    from surefoot.cli.engines import load_plugins
    from surefoot.registry import registry

    load_plugins(plugin_dirs)
    plugins = registry()
    if name is not None:
        reader = plugins.readers[name]
        say(f"{reader.name}: {reader.title}")
        say_fields("Options (-i NAME=VALUE)", reader.options)
        return
    for title, offers in (
        ("Problems are read from (--from)", plugins.readers),
        ("\nProblems are written as (--to)", plugins.writers),
        ("\nSolutions are written as (--to)", plugins.exporters),
    ):
        say(title)
        say_table([], [(one.name, " ".join(one.suffixes), one.title) for one in offers.values()])
