"""A weighted sum of logits that learns its weights (models.md, 3, Mixer)."""

from collections import defaultdict

from .arithmetic import Rate, clamp, limit, miss, rate, wrap32

MAX_WEIGHT = 7 * 2**28


class Mixer:
    def __init__(self, inputs: int, start: int) -> None:
        self.weights: defaultdict[int, list[int]] = defaultdict(lambda: [start] * inputs)
        self.uses: defaultdict[int, int] = defaultdict(int)
        self.weight_set = self.logit = 0
        self.inputs: list[int] = []

    def predict(self, weight_set: int, inputs: list[int]) -> int:
        total = sum([(w >> 16) * x for w, x in zip(self.weights[weight_set], inputs, strict=True)])
        self.weight_set, self.inputs, self.logit = weight_set, inputs, limit(wrap32(total) >> 12)
        return self.logit

    def learn(self, bit: int, r: Rate) -> None:
        step = (miss(self.logit, bit) * rate(r, self.uses[self.weight_set]) + 16384) >> 15
        self.uses[self.weight_set] += 1
        if step == 0:
            return
        weights = [w + step * x for w, x in zip(self.weights[self.weight_set], self.inputs, strict=True)]
        if min(weights) < -MAX_WEIGHT or max(weights) > MAX_WEIGHT:
            weights = [clamp(w, -MAX_WEIGHT, MAX_WEIGHT) for w in weights]
        self.weights[self.weight_set] = weights
