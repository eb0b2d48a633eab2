"""The decisions that answer a question about the next symbol (models.md, 5, A decision and Asking)."""

from collections import defaultdict

from ..symbols import is_joined
from .arithmetic import Rate, adapt, clamp, half_octave, hash, miss, odds, ones, squash, stretch
from .counters import GROUP, Counters, next_slot
from .decoder import Decoder
from .echoes import Echoes
from .match import Match
from .mixer import Mixer
from .network import Network
from .pairs import Pairs
from .past import Past
from .profiles import Profile
from .tree import Leaf, Node, Tree

WHICH_LEAF, WHICH_JOINED_LEAF, IS_IT_JOINED = range(3)
FINAL_RATE = Rate(400, 4500, 11)


class Questions:
    """Holds the parts that the profile has, and None for those that it lacks."""

    def __init__(self, decoder: Decoder, profile: Profile, itemsets: bool, tree: Tree, count: int) -> None:
        self.decoder = decoder
        self.profile = profile
        self.itemsets = itemsets
        self.tree = tree
        self.past = Past()
        self.history: list[int] = []

        bits = count.bit_length() + 4
        self.counters = Counters(len(profile.contexts), min(bits, profile.counter_bits))
        self.long_match = Match(self.history, count)
        self.short_match = Match(self.history, count) if profile.extra_inputs else None
        self.matches = [match for match in (self.long_match, self.short_match) if match]
        self.pairs = Pairs(profile.pairs, min(bits, profile.pair_bits)) if profile.pairs else None
        self.network = Network(profile.units) if profile.units else None
        self.echoes = Echoes(profile.echoes, profile.extra_inputs, tree.end) if profile.echoes else None
        self.rising_apm: defaultdict[tuple[int, ...], int] = defaultdict(lambda: 32768)

        self.echo_inputs = 0 if not self.echoes else 3 if profile.extra_inputs else 1
        n = 2 * len(profile.contexts) + len(self.matches) + bool(self.network) + 2 + bool(self.pairs)
        n += self.echo_inputs + 7 * profile.extra_inputs
        m = len(profile.mixers)
        self.mixers = {name: Mixer(n, (2**28 // n) * 3 // 2) for name in profile.mixers}
        self.final_mixer = Mixer(m, 2**28 // m) if m > 1 else None

        # The question being asked, and how far it has come.
        self.question = self.depth = self.slot = 0
        self.contexts: list[int] = []
        self.voters: Echoes | None = None  # the echoes, if they have a say in it

    def is_it_joined(self) -> int:
        self.begin(IS_IT_JOINED)
        for match in self.matches:
            match.expected = is_joined(match.value)
        self.open_group(self.tree.join_node)
        bit = self.decide(self.tree.join_node)
        self.finish()
        return bit

    def which_leaf(self, joined: int) -> Leaf:
        self.begin(WHICH_JOINED_LEAF if joined else WHICH_LEAF)
        expected_leaves = [self.tree.leaf_of(match.value).number for match in self.matches]
        node = self.tree.root
        while isinstance(node, Node):
            if self.depth % GROUP == 0:
                self.close_group()
                self.open_group(node)
            for match, leaf in zip(self.matches, expected_leaves, strict=True):
                match.expected = leaf >= node.split
            if self.voters:
                self.voters.visit(node.split)

            bit = int(node.remaining[0] == 0) if 0 in node.remaining else self.decide(node)

            self.slot = next_slot(self.slot, bit)
            if self.voters:
                self.voters.follow(bit)
            for match in self.matches:
                match.follow(bit)
            self.depth += 1
            node = node.children[bit]
        self.finish()
        return node

    def begin(self, question: int) -> None:
        self.question = question
        self.depth = 0
        self.contexts = [
            hash(self.past.context(name), (4 * i + question) << 56)
            for i, name in enumerate(self.profile.contexts)
        ]
        if self.network:
            self.network.open(self.features())
        self.voters = None if question == IS_IT_JOINED else self.echoes
        if self.voters:
            recent = self.past.recent
            self.voters.open(recent[0] if question == WHICH_JOINED_LEAF and recent else None)
        for match in self.matches:
            match.begin()

    def finish(self) -> None:
        self.close_group()
        if self.network:
            self.network.close()

    def open_group(self, node: Node) -> None:
        self.slot = 0
        self.counters.open(self.contexts, node.number)
        if self.pairs:
            self.pairs.open(self.past.recent, node.number)

    def close_group(self) -> None:
        self.counters.close()
        if self.pairs:
            self.pairs.close()

    def features(self) -> list[tuple[str, int]]:
        past = self.past
        if self.itemsets:
            situation = 64 * self.question + 8 * min(past.in_itemset, 7) + min(past.itemset_count // 2, 7)
        else:
            situation = 8 * half_octave(past.position) + min(half_octave(past.run), 7)
        features = [
            *zip(("LAST0", "LAST1", "LAST2"), past.last_leaves, strict=True),
            ("SITUATION", situation),
        ]
        if self.echoes and self.profile.extra_inputs:
            features.append(("ECHO", self.echoes.feature()))
        return features + [("SEEN", leaf) for leaf in past.recent[: self.profile.seen_features]]

    def decide(self, node: Node) -> int:
        side = self.side(node)
        unseen = odds(
            node.remaining[0] - node.remaining_seen[0], node.remaining[1] - node.remaining_seen[1], 1
        )

        inputs, used = self.counters.predict(self.slot)
        inputs += [match.input(self.depth) for match in self.matches]
        if self.network:
            inputs.append(self.network.predict(node))
        inputs += [unseen, odds(node.in_sequence[0], node.in_sequence[1], 2)]
        if self.pairs:
            inputs.append(self.pairs.predict(self.slot, (3 * unseen) >> 2))
        inputs += self.voters.inputs(self.depth) if self.voters else [0] * self.echo_inputs
        if self.profile.extra_inputs:
            rise = odds(self.tree.greater[self.depth], node.remaining[1], 1) if side == 1 else 0
            rising = self.rising_entry(side, unseen, rise)
            inputs += [
                rise,
                stretch(self.rising_apm[rising]),
                odds(node.remaining[0], node.remaining[1], 1),
                odds(node.occurred[0] - node.occurred_seen[0], node.occurred[1] - node.occurred_seen[1], 2),
                stretch(node.quick),
                stretch(node.slow),
                128,
            ]

        logits = [
            mixer.predict(self.weight_set(name, node, side, used), inputs)
            for name, mixer in self.mixers.items()
        ]
        logit = self.final_mixer.predict(0, logits) if self.final_mixer else logits[0]
        bit = self.decoder.decode(squash(logit))

        self.learn(node, logit, bit)
        if self.profile.extra_inputs:
            self.rising_apm[rising] = adapt(self.rising_apm[rising], bit, 6)
            node.quick = adapt(node.quick, bit, 3)
            node.slow = adapt(node.slow, bit, 6)
        return bit

    def side(self, node: Node) -> int:
        if self.question == IS_IT_JOINED or not self.past.recent:
            return 0
        path = self.tree.leaves[self.past.recent[0]].path
        if self.depth >= len(path) or path[self.depth][0] is not node:
            return 0
        return 1 + path[self.depth][1]

    def rising_entry(self, side: int, unseen: int, rise: int) -> tuple[int, ...]:
        """Return this decision's entry in `rising_apm`."""
        logit_bin = ((unseen >> 6) + 16, (rise >> 6) + 8, 31)[side]
        joined = self.question == WHICH_JOINED_LEAF
        return joined, min(self.past.in_itemset, 3), side, min(self.depth, 7), clamp(logit_bin, 0, 31)

    def weight_set(self, mixer: str, node: Node, side: int, used: int) -> int:
        order = ones(used >> (len(self.profile.contexts) - self.profile.order_count))
        long, short = self.long_match, self.short_match
        match mixer:
            case "CONTEXTS":
                return order + 8 * (used % 16 + 16 * self.question + 48 * long.alive)
            case "NODE":
                return 1023 if self.question == IS_IT_JOINED else min(node.number, 1022)
            case "DEPTH":
                return 3 * (3 * min(self.depth, 15) + side) + self.question
            case "MATCH":
                a = 1 + min(long.length.bit_length(), 7) if long.alive else 0
                b = 1 + (long.alive and long.expected != short.expected) if short and short.alive else 0
                return 8 * (3 * a + b) + order
            case _:  # ECHOES
                weight = self.voters.votes.zero + self.voters.votes.one if self.voters else 0
                return 8 * min(weight.bit_length(), 15) + order

    def learn(self, node: Node, logit: int, bit: int) -> None:
        if abs(miss(logit, bit)) >= self.profile.min_miss:
            if self.final_mixer:
                self.final_mixer.learn(bit, FINAL_RATE)
            for mixer in self.mixers.values():
                mixer.learn(bit, self.profile.mixer_rate)
            if self.network:
                self.network.learn(node, bit)
        self.counters.note(self.slot, bit, squash(logit))
        if self.pairs:
            self.pairs.note(self.slot, bit)
        for match in self.matches:
            match.learn(self.depth, bit)
        if self.voters:
            self.voters.learn(self.depth, bit)
