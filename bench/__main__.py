import platform

import click

_peers = click.option(
    "--peer",
    "peers",
    multiple=True,
    type=click.Choice(["sly", "PLY", "Lark", "lark-cython", "lark-rust"], case_sensitive=False),
    help="Only this peer.",
)
_tokens = click.option(
    "--tokens", default=200_000, show_default=True, help="The size of the input."
)


@click.group(chain=True, invoke_without_command=True)
@click.pass_context
def bench(context: click.Context) -> None:
    """Run the benchmarks that are named, or all that need no argument."""
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    if context.invoked_subcommand is None:
        for command in bench.commands.values():
            if not any(parameter.required for parameter in command.params):
                context.invoke(command)


@bench.command()
def quads() -> None:
    """TINY to quadruples, against sly, PLY, Lark and its plugins, Bison, and no parser at all."""
    from bench.quads.race import race

    race()


@bench.command()
@click.option(
    "--target",
    "targets",
    multiple=True,
    type=click.Choice(["tm", "tac", "quads", "pcode", "pmachine", "own"]),
    help="Only this target.",
)
@_peers
@_tokens
def listings(targets: tuple[str, ...], peers: tuple[str, ...], tokens: int) -> None:
    """TINY to the finished listing of each target, against the Python generators."""
    from bench.listings.race import race

    race(targets, peers, tokens)


@bench.command()
@_peers
def short(peers: tuple[str, ...]) -> None:
    """Many calls on inputs of 1 to 10 tokens, against the same."""
    from bench.short import race

    race(peers)


@bench.command()
@_tokens
def standalone(tokens: int) -> None:
    """A module built with --standalone, against the ordinary one."""
    from bench.standalone import measure

    measure(tokens)


@bench.command()
@click.option("--against", type=click.Path(exists=True, file_okay=False), help="Another checkout.")
@_tokens
def bundled(against: str | None, tokens: int) -> None:
    """tiny_tm, cminus_tm and pascal_p to their listings, against the plain TINY grammar."""
    from bench.compilers import measure

    measure(against, tokens)


@bench.command()
@click.option("--places", "sizes", multiple=True, default=[20_000, 200_000], help="How many.")
def kept(sizes: tuple[int, ...]) -> None:
    """Reading the lines of kept places in order of name, against in the order of the text."""
    from bench.kept import measure

    measure(sizes)


@bench.command()
@_tokens
def features(tokens: int) -> None:
    """TINY to quadruples, with token actions, modes, places or an inherited attribute."""
    from bench.quads.features import race

    race(tokens)


@bench.command()
def values() -> None:
    """JSON to values, against the same Python generators."""
    from bench.values.race import race

    race()


@bench.command()
def places() -> None:
    """C-Minus with a line and a column for every name, against the same."""
    from bench.places.race import race

    race()


@bench.command()
def starting() -> None:
    """Importing a built translator, and `sdt run` on a small program."""
    from bench.starting import measure

    measure()


@bench.command()
@click.option("--grammar", type=click.Path(exists=True, dir_okay=False), help="By default, Pascal.")
def importing(grammar: str | None) -> None:
    """Importing a large built translator, against sly building the same tables."""
    from bench.starting import race_loading

    race_loading(grammar)


@bench.command()
@click.option("--grammar", "names", multiple=True, help="Only this bundled grammar.")
def scale(names: tuple[str, ...]) -> None:
    """Ten times the input, for every bundled grammar."""
    from bench.scale import measure_time

    measure_time(names)


@bench.command()
def memory() -> None:
    """Peak memory on 5 MB of source, and on 50 MB."""
    from bench.scale import measure_memory

    measure_memory()


@bench.command()
def errors() -> None:
    """How often one wrong token gives exactly one error."""
    from bench.errors import measure

    measure()


@bench.command()
def slips() -> None:
    """How often a slip such as a misspelt keyword gets the repair that was meant."""
    from bench.slips.scoring import measure

    measure()


@bench.command()
def machines() -> None:
    """TM and the P-machine against C interpreters, on about a billion steps."""
    from bench.machines.race import race

    race()


@bench.command()
def dialects() -> None:
    """Idaho's TM, Haifa's P-machine and Nanjing's code against each machine's first dialect."""
    from bench.machines.dialect_race import race

    race()


@bench.command()
def riscv() -> None:
    """RISC-V against qemu, on calls, bytes and floating point."""
    from bench.machines.riscv import race

    race()


@bench.command()
@click.option("--program", "programs", multiple=True, type=click.Choice(["fibonacci.s", "sort.s"]))
def mips(programs: tuple[str, ...]) -> None:
    """MIPS against SPIM, on a short and a long run. SPIM takes minutes over each long one."""
    from bench.machines.against_spim import race

    race(programs)


@bench.command()
@click.option("--loop", "words", multiple=True, help="Only loops with this in their names.")
def cliffs(words: tuple[str, ...]) -> None:
    """Loops of maths, input, output and block moves, against a loop of square roots."""
    from bench.machines.cliffs import measure

    measure(words)


@bench.command()
def loading() -> None:
    """Loading ten times as many instructions."""
    from bench.machines.race import measure_loading

    measure_loading()


@bench.command()
def optimiser() -> None:
    """The instructions that -O saves, and how its time grows."""
    from bench.optimiser import measure_growth, measure_savings

    measure_savings()
    measure_growth()


@bench.command()
def registers() -> None:
    """The steps that register allocation saves on MIPS and RISC-V."""
    from bench.allocation import measure_allocation

    measure_allocation()


@bench.command()
def grading() -> None:
    """`sdt grade` on a class of 20, and on one of 200."""
    from bench.grading import measure_classes

    measure_classes()


@bench.command()
def templates() -> None:
    """The share of small changes to each template's solution that its tests catch."""
    from bench.grading import measure_templates

    measure_templates()


@bench.command()
@click.argument("grammar", type=click.Path(exists=True, dir_okay=False))
def tables(grammar: str) -> None:
    """`sdt check` against Bison, on a .y file."""
    from bench.tables import race

    race(grammar)


if __name__ == "__main__":
    bench()
