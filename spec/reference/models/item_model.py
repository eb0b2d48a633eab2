"""A symbol at a time: guessed during a streak, and otherwise asked for (models.md, 5, A symbol)."""

from collections import defaultdict

from ..faults import Damaged, must
from ..symbols import END, symbol_of
from .arithmetic import hash, top
from .decoder import Decoder
from .profiles import Profile
from .questions import Questions
from .tree import Tree

MAX_COUNT = 2**26


class ItemModel(Questions):
    def __init__(
        self,
        data: bytes,
        profile: Profile,
        itemsets: bool,
        classes: list[int],
        arrivals: list[int],
        sequences: int,
        count: int,
    ) -> None:
        must(max(classes, default=0) < 32, "a class is above 31")
        fewest_symbols = sequences + len(classes) + sum((1 << item_class) // 2 for item_class in classes)
        must(fewest_symbols <= count, "the classes call for more symbols than there are")
        must(count <= MAX_COUNT, "too many symbols for the item model")
        super().__init__(Decoder(data), profile, itemsets, Tree(classes, sequences), count)
        self.arrivals = iter(arrivals)
        self.streaks: defaultdict[int, int] = defaultdict(int)
        self.outcomes: dict[tuple[int, int], tuple[int, int]] = {}

    def next_symbol(self) -> int:
        guessed = new = False
        if self.long_match.at == 0:
            symbol, new = self.ask()
        else:
            guess = self.history[self.long_match.at]
            index = top(hash(self.past.orders[4], guess), 16)
            s = self.streaks[index]
            guessed = self.is_guessed(s, self.long_match.length)
            symbol, new = (guess, False) if guessed else self.ask()
            self.streaks[index] = min(s + 1, 65535) if symbol == guess else 0
        self.take_in(symbol, new, guessed)
        return symbol

    def is_guessed(self, s: int, length: int) -> bool:
        if s < self.profile.streak and length < self.profile.sure_match:
            return False
        index = s.bit_length(), min(length.bit_length(), 15)
        right, wrong = self.outcomes.get(index, (0, 0))
        guessed = self.decoder.decode(65535 - 65536 * (2 * wrong + 1) // (2 * (right + wrong) + 64))
        right, wrong = right + guessed, wrong + 1 - guessed
        self.outcomes[index] = (right // 2, wrong // 2) if right + wrong == 16384 else (right, wrong)
        return bool(guessed)

    def ask(self) -> tuple[int, bool]:
        """Return the symbol and `new`."""
        joined = self.is_it_joined() if self.itemsets else 0
        answer = self.which_leaf(joined)
        if answer is self.tree.end:
            return END, False
        new = answer is self.tree.new
        item = next(self.arrivals, None) if new else answer.item
        if item is None:
            raise Damaged("more new items than the alphabet has")
        return symbol_of(item, joined), new

    def take_in(self, symbol: int, new: bool, guessed: bool) -> None:
        tree, past = self.tree, self.past
        self.history.append(symbol)
        leaf = tree.leaf_of(symbol)
        seen = False
        if new:
            tree.spend(tree.new)
        if leaf is tree.end:
            tree.spend(tree.end)
            tree.start_sequence()
        must(new or leaf is not tree.new, "an item of class 0 occurs twice")
        if self.echoes:
            self.echoes.advance(leaf)
        if leaf.item is not None:
            seen = tree.tally(leaf, repeat=not new)
            past.move_to_front(leaf.number, seen)
            if self.echoes:
                self.echoes.recruit(leaf, 0 if guessed else self.profile.echo_search, past.recent)
        past.remember(symbol, leaf.number, seen)
        self.long_match.advance(past.orders[12], 12, eager=False)
        if self.short_match:
            self.short_match.advance(past.orders[4], 4, eager=True)
