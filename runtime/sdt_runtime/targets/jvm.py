"""The Java virtual machine, from Jasmin's assembly."""

from sdt_runtime.target import Target

target = Target(
    "jvm",
    extension=".j",
    comment_mark=";",
    summary="Jasmin's assembly, run by java",
    commands=["jasmin {file}", "java -XX:TieredStopAtLevel=1 -cp . {stem}"],
)
