"""Wilhelm and Maurer's P-machine."""

from sdt_runtime.machine.description import TunedTarget


def _listed_by(emitter: str, dialect: str | None = None) -> TunedTarget:
    pmachine = TunedTarget(
        "pmachine",
        ".p",
        "Wilhelm and Maurer's P-machine",
        emitter=f"{__name__}.{emitter}",
        machine=f"{__name__}.p_machine:PMachine",
    )
    pmachine.dialects = ("book", "antwerp", "madrid", "haifa", "haifa-page", "haifa-proc")
    pmachine.dialect = dialect
    pmachine.machine_chooser = f"{__name__}.p_machine:machine_for"
    pmachine.pointers = {"SP": "SP", "MP": "MP"}
    return pmachine


target = _listed_by("p_emitter:PMachineEmitter")
haifa = _listed_by("haifa_emitter:HaifaEmitter", "haifa")
