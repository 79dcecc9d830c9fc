from pathlib import Path

from bench import racing
from bench.places import with_lark, with_ply, with_sly
from bench.programs import cminus_program


def translators() -> dict[str, racing.Translate]:
    module = racing.built(Path(__file__).with_name("cminus_places.sdt"))
    return {
        "sdt": lambda text: module.translate(text).code,
        "sly": with_sly.translate,
        "PLY": with_ply.translate,
        **with_lark.TRANSLATORS,
    }


def race(functions: int = 1500) -> None:
    text = cminus_program(functions)
    racing.race(f"C-Minus with places: {len(text):,} characters", text, translators())
