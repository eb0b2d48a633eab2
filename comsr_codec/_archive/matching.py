"""Finding the sequences in which a rule holds."""

from typing import NamedTuple

from .._layout.spelling import Element, Item


class RuleQuery(NamedTuple):
    """Each side is a list of terms, and each term the items that it may mean."""

    antecedent: list[list[Item]]
    consequent: list[list[Item]]

    def holds(self, sequence: list[Element]) -> bool:
        waiting, then = self.antecedent, self.consequent
        for element in sequence:
            itemset = element if isinstance(element, list) else (element,)
            waiting = [term for term in waiting if not any(item in term for item in itemset)]
            if not waiting:
                if not then:
                    return True
                waiting, then = then, []
        return False
