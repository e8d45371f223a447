"""A checker written from the specification of VIPR 1.0 alone. It imports nothing of ours."""

import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

SIGN = {"L": -1, "E": 0, "G": 1}


class Constraint(NamedTuple):
    left: dict
    sign: int
    right: Fraction
    assumes: frozenset = frozenset()

    def holds_at(self, point):
        excess = sum(c * point.get(j, 0) for j, c in self.left.items()) - self.right
        return excess * self.sign >= 0 if self.sign else excess == 0

    def dominates(self, other):
        if not self.left and not self.holds_at({}):
            return True
        if self.left != other.left or self.sign not in (0, other.sign):
            return False
        excess = self.right - other.right
        return excess * other.sign >= 0 if other.sign else excess == 0


class Certificate:
    """Reading one checks it. ``claim`` is then the value of its solution, or None for
    impossible, and ``bound`` is a value that none can beat.
    """

    def __init__(self, text):
        lines = text.splitlines()
        while lines[0].startswith("%"):
            del lines[0]
        assert lines[0] == "VER 1.0"
        self.words, self.names = iter(" ".join(lines[1:]).split()), set()
        self.variables = [next(self.words) for _ in range(int(self.after("VAR")))]
        assert len(set(self.variables)) == len(self.variables)
        self.integers = {int(next(self.words)) for _ in range(int(self.after("INT")))}
        self.sense = {"min": 1, "max": -1}[self.after("OBJ")]
        self.objective = self.terms(len(self.variables))
        count, bounds = int(self.after("CON")), int(next(self.words))
        self.stated = [self.constraint() for _ in range(count)]
        assert all(len(bound.left) == 1 for bound in self.stated[:bounds])
        self.claim = None
        if self.after("RTP") != "infeas":
            low, high = Fraction(next(self.words)), Fraction(next(self.words))
            self.bound, self.claim = (low, high)[:: self.sense]
        self.check_solutions()
        self.check_derivations()

    def after(self, keyword):
        assert next(self.words) == keyword
        return next(self.words)

    def terms(self, below):
        count = next(self.words)
        if count == "OBJ":
            return self.objective
        terms = {int(next(self.words)): Fraction(next(self.words)) for _ in range(int(count))}
        assert len(terms) == int(count), "an index is there twice"
        assert all(0 <= index < below for index in terms)
        return {index: number for index, number in terms.items() if number}

    def constraint(self):
        name, sense, right = (next(self.words) for _ in range(3))
        assert name not in self.names
        self.names.add(name)
        return Constraint(self.terms(len(self.variables)), SIGN[sense], Fraction(right))

    def check_solutions(self):
        worths = []
        for _ in range(int(self.after("SOL"))):
            next(self.words)
            point = self.terms(len(self.variables))
            assert all(point.get(j, 0).denominator == 1 for j in self.integers)
            assert all(constraint.holds_at(point) for constraint in self.stated)
            worths.append(sum(c * point.get(j, 0) for j, c in self.objective.items()))
        assert self.claim is None or self.claim in worths

    def check_derivations(self):
        known = list(self.stated)
        for _ in range(int(self.after("DER"))):
            new, rule = self.constraint(), self.after("{")
            if rule == "asm":
                assumes = frozenset([len(known)])
            else:
                assumes = {"lin": self.by_sum, "rnd": self.by_sum, "uns": self.by_both_sides}[rule](
                    known, new, rule
                )
            assert self.after("}") == "-1"
            known.append(new._replace(assumes=assumes))
        goal = Constraint({}, 1, 1)
        if self.claim is not None:
            goal = Constraint(self.objective, self.sense, self.bound)
        assert known[-1].dominates(goal)
        assert not known[-1].assumes
        assert next(self.words, None) is None

    def by_sum(self, known, new, rule):
        used = [(known[index], y) for index, y in self.terms(len(known)).items()]
        signs = {old.sign * (1 if y > 0 else -1) for old, y in used} - {0}
        assert len(signs) <= 1
        left = Counter()
        for old, y in used:
            left.update({j: y * c for j, c in old.left.items()})
        right = sum(y * old.right for old, y in used)
        if rule == "rnd":
            assert all(j in self.integers and c.denominator == 1 for j, c in left.items() if c)
            right = {1: math.ceil, 0: Fraction, -1: math.floor}[sum(signs)](right)
        assert Constraint({j: c for j, c in left.items() if c}, sum(signs), right).dominates(new)
        return frozenset().union(*(old.assumes for old, _ in used))

    def by_both_sides(self, known, new, _):
        first, one, second, other = (int(next(self.words)) for _ in range(4))
        assert known[first].dominates(new)
        assert known[second].dominates(new)
        below, above = sorted([known[one], known[other]], key=lambda side: side.sign)
        assert (below.sign, above.sign, above.left) == (-1, 1, below.left)
        assert above.right == below.right + 1
        assert all(c.denominator == 1 for c in [below.right, *below.left.values()])
        assert below.left.keys() <= self.integers
        return (known[first].assumes - {one}) | (known[second].assumes - {other})
