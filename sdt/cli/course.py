"""sdt new, record, handout and export"""

import click

from sdt.bundled import TEMPLATES
from sdt.cli.grammars import grammar_path
from sdt.cli.saving import save, save_bytes
from sdt_runtime.text.diagnostics import counted


@click.command(epilog="Example: sdt new homework --template tiny")
@click.argument("folder", metavar="DIR")
@click.option("--template", type=click.Choice([*TEMPLATES]), help="A ready assignment.")
@click.option("--from", "grammar", metavar="GRAMMAR", help="A working grammar of your own.")
@click.option(
    "--test", "programs", metavar="FILE", multiple=True, help="With --from: a test program."
)
def new(folder: str, template: str | None, grammar: str | None, programs: tuple[str, ...]) -> None:
    """Write an instructor's folder: a solution, a statement and tests."""
    from sdt.course.scaffold import from_grammar, from_template

    if template and not grammar and not programs:
        assignment = from_template(folder, template)
    elif grammar and not template:
        assignment, notes = from_grammar(folder, grammar_path(grammar), programs)
        for note in notes:
            click.echo(f"{folder}: note: {note}", err=True)
    else:
        raise click.UsageError("give either --template, or --from with any --test")
    tests, points = counted(len(assignment.tests), "test"), counted(assignment.max_score, "point")
    click.echo(f"{folder} has {tests}, worth {points}. Next: sdt handout, then sdt grade.")


@click.command(epilog="Example: sdt record homework")
@click.argument("folder", metavar="DIR", default=".")
def record(folder: str) -> None:
    """Write each test's expected results, from the solution."""
    from sdt.course import expected_results as recording
    from sdt.course.assignment import load_assignment, text_of

    assignment = load_assignment(folder)
    expected = recording.record(assignment)
    for name, text in expected.items():
        path = assignment.folder / name
        if not path.exists() or text_of(path) != text:
            click.echo(f"{'changed' if path.exists() else 'new':8}{path}")
            save(str(path), [text])
    click.echo(f"{counted(len(expected), 'result')} for {counted(len(assignment.tests), 'test')}")


@click.command(epilog="Example: sdt handout homework -o for-students")
@click.argument("folder", metavar="DIR")
@click.option("-o", "--output", metavar="OUT", required=True, help="A new folder.")
def handout(folder: str, output: str) -> None:
    """Write the student's folder, without the solutions and the hidden tests."""
    from sdt.course.assignment import load_assignment
    from sdt.course.folders import new_folder, write_files
    from sdt.course.handout import handout_files

    contents = handout_files(load_assignment(folder))
    with new_folder(output) as draft:
        write_files(draft, contents)
    click.echo(f"{output} has {counted(len(contents), 'file')}, and no solution or hidden test.")


@click.command(epilog="Example: sdt export homework --to gradescope -o autograder.zip")
@click.argument("folder", metavar="DIR")
@click.option("--to", "platform", type=click.Choice(["gradescope", "classroom50"]), required=True)
@click.option("-o", "--output", metavar="OUT", required=True, help="A zip file, or a new folder.")
def export(folder: str, platform: str, output: str) -> None:
    """Write a grader for Gradescope or for Classroom 50."""
    from sdt.course.assignment import load_assignment
    from sdt.course.folders import new_folder, write_files
    from sdt.course.platforms import classroom_files, gradescope_zip

    assignment = load_assignment(folder)
    if platform == "gradescope":
        if not output.lower().endswith(".zip"):
            raise click.UsageError("Gradescope takes an archive, so -o has to end in .zip")
        save_bytes(output, [gradescope_zip(assignment)])
    else:
        with new_folder(output) as draft:
            write_files(draft, classroom_files(assignment))
