"""The templates of a converted grammar, and the lines at its top."""

import os
from importlib import resources

import jinja2

from sdt.generator.rendering.quoting import comment
from sdt_runtime.text.diagnostics import Diagnostic, readable


def as_header_line(note: Diagnostic) -> str:
    return f"{file_name(note.filename)}:{note.line}: {comment(note.message)}"


def file_name(path: str) -> str:
    return comment(readable(os.path.basename(path)))


def template(name: str) -> jinja2.Template:
    source = resources.files(__package__).joinpath(f"templates/{name}").read_text("utf-8")
    return jinja2.Environment(trim_blocks=True, keep_trailing_newline=True).from_string(source)
