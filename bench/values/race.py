import json
import random
from pathlib import Path

from bench import racing
from bench.programs import NAMES
from bench.values import with_lark, with_ply, with_sly


def translators() -> dict[str, racing.Translate]:
    module = racing.built(Path(__file__).with_name("json_values.sdt"))
    return {
        "sdt": lambda text: module.translate(text).value,
        "sly": with_sly.translate,
        "PLY": with_ply.translate,
        **with_lark.TRANSLATORS,
    }


def document(records: int) -> str:
    chance = random.Random(1)

    def value(depth: int) -> object:
        choice = chance.random() if depth else chance.uniform(0.25, 1)
        if choice < 0.25:
            names = chance.sample(NAMES, chance.randrange(6))
            items = {name: value(depth - 1) for name in names}
            return items if choice < 0.12 else [*items.values()]
        words = " ".join(chance.choices(NAMES, k=chance.randint(1, 4)))
        return chance.choice([words, words, chance.randrange(10**5), chance.random(), True, None])

    return json.dumps([{name: value(2) for name in NAMES[:6]} for _ in range(records)], indent=2)


def race(records: int = 4500) -> None:
    text = document(records)
    racing.race(f"JSON to values: {len(text):,} characters", text, translators())
