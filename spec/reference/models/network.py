"""A network with one hidden layer, from features of the past to a node's logit (models.md, 5)."""

from dataclasses import dataclass
from operator import mul

from .arithmetic import Rate, hash, limit, miss, rate, sat, scale, top, wrap32
from .tree import Node

OUTPUT_RATE = Rate(180, 4500, 7)
FEATURE_RATE = Rate(2000, 12000, 5)
STRENGTHS = {"LAST0": 32767, "LAST1": 32767, "LAST2": 32767, "SITUATION": 32767, "ECHO": 14000, "SEEN": 14000}


def add_scaled(vector: list[int], other: list[int], factor: int) -> list[int]:
    """Return sat(vector[j] + scale(other[j], factor)) for each j."""
    if factor != -32768:  # the only factor that can meet scale()'s exception
        result = [v + ((x * factor + 16384) >> 15) for v, x in zip(vector, other, strict=True)]
        if min(result) >= -32768 and max(result) <= 32767:
            return result
    return [sat(v + scale(x, factor)) for v, x in zip(vector, other, strict=True)]


@dataclass(slots=True)
class Feature:
    vector: list[int]
    strength: int
    uses: int = 0


class Network:
    def __init__(self, units: int) -> None:
        self.units = units
        self.features: dict[tuple[str, int], Feature] = {}
        self.outputs: dict[int, list[int]] = {}
        self.active: list[Feature] = []
        self.hidden: list[int] = []
        self.gradient: list[int] = []
        self.logit = 0

    def feature(self, role: str, value: int) -> Feature:
        key = role, value % 32768
        if key not in self.features:
            self.features[key] = Feature([400 if role == "SITUATION" else 0] * self.units, STRENGTHS[role])
        return self.features[key]

    def output(self, node: Node) -> list[int]:
        r = node.number % 32768
        if r not in self.outputs:
            self.outputs[r] = [top(hash(hash(0, r * self.units + j), 0), 9) - 256 for j in range(self.units)]
        return self.outputs[r]

    def open(self, features: list[tuple[str, int]]) -> None:
        self.active = [self.feature(role, value) for role, value in features]
        sums = [0] * self.units
        for feature in self.active:
            sums = add_scaled(sums, feature.vector, feature.strength)
        self.hidden = [s if s > 0 else 0 for s in sums]
        self.gradient = [0] * self.units

    def predict(self, node: Node) -> int:
        self.logit = limit(wrap32(sum(map(mul, self.output(node), self.hidden))) >> 16)
        return self.logit

    def learn(self, node: Node, bit: int) -> None:
        e = miss(self.logit, bit)
        step = (e * rate(OUTPUT_RATE, node.uses)) >> 15
        node.uses += 1
        output = self.output(node)
        self.gradient = add_scaled(self.gradient, output, e)
        output[:] = add_scaled(output, self.hidden, step)

    def close(self) -> None:
        gradient = [g if h > 0 else 0 for g, h in zip(self.gradient, self.hidden, strict=True)]
        for feature in self.active:
            step = (rate(FEATURE_RATE, feature.uses) * feature.strength) >> 15
            feature.uses += 1
            if any(gradient):
                feature.vector = add_scaled(feature.vector, gradient, step)
