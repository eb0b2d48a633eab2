"""The item model's five sets of parts and constants (models.md, 5, Profiles)."""

from dataclasses import dataclass

from .arithmetic import Rate


@dataclass(frozen=True, kw_only=True)
class Profile:
    contexts: tuple[str, ...]
    orders: int
    counter_bits: int
    pairs: int = 0
    pair_bits: int = 0
    units: int = 0
    seen_features: int = 0
    echoes: int = 0
    echo_depth: int = 0
    thorough: bool = False
    streak: int
    sure_match: int
    good_enough: int
    mixers: tuple[str, ...]
    mixer_rate: Rate


PROFILES = (
    Profile(
        contexts=("O2", "O4", "MULTISET", "PREFIX"),
        orders=2,
        counter_bits=16,
        units=16,
        seen_features=2,
        streak=48,
        sure_match=128,
        good_enough=400,
        mixers=("CONTEXTS",),
        mixer_rate=Rate(600, 12000, 9),
    ),
    Profile(
        contexts=("O1",),
        orders=1,
        counter_bits=15,
        pairs=7,
        pair_bits=16,
        streak=32,
        sure_match=32,
        good_enough=0,
        mixers=("DEPTH",),
        mixer_rate=Rate(1400, 12000, 10),
    ),
    Profile(
        contexts=("O1", "O2"),
        orders=2,
        counter_bits=16,
        units=32,
        seen_features=3,
        echoes=16,
        echo_depth=6,
        streak=32,
        sure_match=64,
        good_enough=800,
        mixers=("DEPTH",),
        mixer_rate=Rate(1400, 12000, 10),
    ),
    Profile(
        contexts=("O1", "O2", "O3", "O4", "O6", "O12", "PREFIX", "MULTISET", "LOCAL1", "LOCAL2", "SET"),
        orders=6,
        counter_bits=19,
        pairs=4,
        pair_bits=16,
        units=128,
        seen_features=6,
        echoes=32,
        echo_depth=16,
        thorough=True,
        streak=256,
        sure_match=1024,
        good_enough=100,
        mixers=("CONTEXTS", "NODE", "DEPTH", "MATCH"),
        mixer_rate=Rate(600, 12000, 9),
    ),
    Profile(
        contexts=("O1", "O2", "MULTISET", "RECENT"),
        orders=2,
        counter_bits=18,
        pairs=20,
        pair_bits=17,
        units=128,
        seen_features=8,
        echoes=48,
        echo_depth=24,
        thorough=True,
        streak=256,
        sure_match=1024,
        good_enough=100,
        mixers=("NODE", "DEPTH", "ECHOES"),
        mixer_rate=Rate(1000, 12000, 9),
    ),
)
