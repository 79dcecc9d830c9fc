"""LLVM's intermediate code, checked by llvm-as and run by lli."""

from sdt_runtime.target import Target

target = Target(
    "llvm",
    extension=".ll",
    comment_mark=";",
    summary="LLVM's IR, run by lli",
    commands=["llvm-as {file} -o {stem}.bc", "lli {stem}.bc"],
)
