"""The bundled targets. Each is a folder or a file here, whose `target` is all that sdt asks."""

from sdt_runtime.hints import TYPE_CHECKING

if TYPE_CHECKING:
    from sdt_runtime.machine.description import Target

# In the order in which they are tried on a file. One that borrows an extension precedes its owner.
MACHINES = (
    "tm",
    "mips",
    "pcode",
    "pmachine",
    "tac",
    "accumulator",
    "vm",
    "riscv",
    "llvm",
    "x86",
    "jvm",
)
# Other ways to list a machine's code, each defined under its name in that machine's folder.
NOTATIONS = {"quads": "tac", "nanjing": "tac", "idaho": "tm", "haifa": "pmachine"}
NAMES = (*MACHINES, *NOTATIONS)


def bundled_target(name: str) -> "Target":
    """Only this one is loaded. Even importlib would add to a translator's start-up."""
    module, attribute = definition_of(name)
    target: Target = getattr(__import__(module, fromlist=[attribute]), attribute)
    return target


def definition_of(name: str) -> tuple[str, str]:
    """A bundled target's module, and its name there."""
    return f"{__name__}.{NOTATIONS.get(name, name)}", name if name in NOTATIONS else "target"
