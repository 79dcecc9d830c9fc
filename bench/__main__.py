import platform

import click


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
    """TINY to quadruples, against sly, PLY and Lark."""
    from bench.quads.race import race

    race()


if __name__ == "__main__":
    bench()
