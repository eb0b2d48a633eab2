"""The item model's five sets of parts and constants (models.md, 5, Profiles)."""

from dataclasses import dataclass

from .arithmetic import Rate


@dataclass(frozen=True, kw_only=True)
class Profile:
    contexts: tuple[str, ...]
    order_count: int
    counter_bits: int
    pairs: int = 0
    pair_bits: int = 0
    units: int = 0
    seen_features: int = 0
    echoes: int = 0
    echo_search: int = 0
    extra_inputs: bool = False
    streak: int
    sure_match: int
    min_miss: int
    mixers: tuple[str, ...]
    mixer_rate: Rate


PROFILES = (
    Profile(
        contexts=("ORDER_2", "ORDER_4", "MULTISET", "PREFIX"),
        order_count=2,
        counter_bits=16,
        units=16,
        seen_features=2,
        streak=48,
        sure_match=128,
        min_miss=400,
        mixers=("CONTEXTS",),
        mixer_rate=Rate(600, 12000, 9),
    ),
    Profile(
        contexts=("ORDER_1",),
        order_count=1,
        counter_bits=15,
        pairs=7,
        pair_bits=16,
        streak=32,
        sure_match=32,
        min_miss=0,
        mixers=("DEPTH",),
        mixer_rate=Rate(1400, 12000, 10),
    ),
    Profile(
        contexts=("ORDER_1", "ORDER_2"),
        order_count=2,
        counter_bits=16,
        units=32,
        seen_features=3,
        echoes=16,
        echo_search=6,
        streak=32,
        sure_match=64,
        min_miss=800,
        mixers=("DEPTH",),
        mixer_rate=Rate(1400, 12000, 10),
    ),
    Profile(
        contexts=(
            "ORDER_1",
            "ORDER_2",
            "ORDER_3",
            "ORDER_4",
            "ORDER_6",
            "ORDER_12",
            "PREFIX",
            "MULTISET",
            "LOCAL_1",
            "LOCAL_2",
            "SET_AND_LAST",
        ),
        order_count=6,
        counter_bits=19,
        pairs=4,
        pair_bits=16,
        units=128,
        seen_features=6,
        echoes=32,
        echo_search=16,
        extra_inputs=True,
        streak=256,
        sure_match=1024,
        min_miss=100,
        mixers=("CONTEXTS", "NODE", "DEPTH", "MATCH"),
        mixer_rate=Rate(600, 12000, 9),
    ),
    Profile(
        contexts=("ORDER_1", "ORDER_2", "MULTISET", "RECENT_3"),
        order_count=2,
        counter_bits=18,
        pairs=20,
        pair_bits=17,
        units=128,
        seen_features=8,
        echoes=48,
        echo_search=24,
        extra_inputs=True,
        streak=256,
        sure_match=1024,
        min_miss=100,
        mixers=("NODE", "DEPTH", "ECHOES"),
        mixer_rate=Rate(1000, 12000, 9),
    ),
)
