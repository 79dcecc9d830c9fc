"""x86-64 assembly with a `main`, linked with the C library by gcc."""

from sdt_runtime.target import Target

target = Target(
    "x86",
    extension=".s",
    comment_mark="#",
    summary="x86-64 assembly, built by gcc",
    # With -no-pie, code may use absolute addresses as well as those from %rip.
    commands=["gcc -no-pie {file} -o {stem} -lm", "./{stem}"],
)
