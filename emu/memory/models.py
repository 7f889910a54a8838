"""The model profiles. Everything in which the models differ is a field here, or a row that names a `generation`."""

import attrs

SAMPLE_RATE = 44100
BLOCK_FRAMES = 64
MAX_POLYPHONY = 256

XG, NATIVE, NATIVE_MU90 = 0x4C, 0x49, 0x59
"""SysEx model IDs."""

MODE_TITLES = {"xg": "XG", "tg300b": "TG300B", "cm": "C/M", "doc": "DOC", "performance": "Performance"}
MODES = tuple(MODE_TITLES)


@attrs.frozen(cache_hash=True)
class Model:
    name: str
    generation: int  # a parameter, voice or effect exists from the generation in its `since`
    parts: int
    polyphony: int
    drum_setups: int
    insertions: int
    ad_parts: int
    cubic_interpolation: bool
    identity: bytes  # family, member and version in the Identity Reply; empty where there is no reply
    performance_id: int  # the model ID of the performances it plays
    substitute_banks: range = range(0)  # the bank MSBs in which a missing voice plays the basic one
    gm2: bool = False
    follows_tempo: bool = False
    longest_delay_ms: int = 715
    resonance_scale: float = 1.0  # how far a step of Resonance above 64 goes, against the MU50's

    @property
    def ports(self) -> int:
        return self.parts // 16


MU50 = Model("mu50", 1, 16, 32, 2, 0, 0, False, bytes.fromhex("00 41 46 01 00 00 00 01"), NATIVE)
MU80 = Model("mu80", 2, 32, 64, 4, 1, 2, False, b"", NATIVE, resonance_scale=0.5)
MU90R = Model("mu90r", 3, 32, 64, 4, 2, 2, True, bytes.fromhex("00 41 52 02 00 00 00 01"), NATIVE_MU90)
MU2000 = Model(
    *("mu2000", 4, 64, 128, 4, 4, 2, True, bytes.fromhex("00 41 1B 04 00 00 00 01"), NATIVE_MU90),
    substitute_banks=range(96, 112),
    gm2=True,
    follows_tempo=True,
    longest_delay_ms=1486,
)

MODELS = (MU50, MU80, MU90R, MU2000)
LARGEST = MODELS[-1]
MODEL_NAMED = {model.name: model for model in MODELS} | {"mu90": MU90R}


def find_model(name: str) -> Model:
    if not isinstance(name, str):
        raise TypeError(f"model must be a name such as 'mu50', not {type(name).__name__}")
    if name.lower() not in MODEL_NAMED:
        raise ValueError(f"unknown model {name!r}; choose from {', '.join(MODEL_NAMED)}")
    return MODEL_NAMED[name.lower()]


def larger_models(model: Model) -> tuple[Model, ...]:
    return MODELS[MODELS.index(model) + 1 :]
