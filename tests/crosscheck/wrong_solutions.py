"""Plausible solutions with one fault each. Usage: python wrong_solutions.py NAME < INPUT"""

import sys
from collections import Counter

WRONG = {}


def wrong(solution):
    WRONG[solution.__name__] = solution
    return solution


def best_first(pairs):
    return sorted(pairs, key=lambda pair: -pair[2])


class Components:
    def __init__(self, n):
        self.parent, self.cyclic = list(range(n + 1)), [False] * (n + 1)

    def root(self, x):
        while self.parent[x] != x:
            self.parent[x] = self.parent[self.parent[x]]
            x = self.parent[x]
        return x

    def take(self, x, y):
        if self.cyclic[x] and self.cyclic[y]:
            return False
        self.cyclic[y] = x == y or self.cyclic[x] or self.cyclic[y]
        self.parent[x] = y
        return True


def greedy(n, ordered, kind=Components):
    parts = kind(n)
    used = [v for a, b, v in ordered if parts.take(parts.root(a), parts.root(b))]
    return sum(used) if len(used) == n else None


def right(n, pairs):
    return greedy(n, best_first(pairs))


@wrong
def joins_two_cycles(n, pairs):
    class Joining(Components):
        def take(self, x, y):
            if x != y and self.cyclic[x] and self.cyclic[y]:
                self.parent[x] = y
            return super().take(x, y)

    parts, used = Joining(n), []
    for a, b, v in best_first(pairs):
        x, y = parts.root(a), parts.root(b)
        if len(used) < n and (parts.take(x, y) or x != y):
            used.append(v)
    return sum(used) if right(n, pairs) is not None else None


@wrong
def forgets_the_cycle_on_merging(n, pairs):
    class Forgetful(Components):
        def take(self, x, y):
            before = self.cyclic[y]
            taken = super().take(x, y)
            self.cyclic[y] = before or x == y
            return taken

    return greedy(n, best_first(pairs), Forgetful)


@wrong
def spanning_forest_then_one_more(n, pairs):
    parts, forest, rest = Components(n), [], []
    for a, b, v in best_first(pairs):
        x, y = parts.root(a), parts.root(b)
        (forest if x != y else rest).append((a, b, v))
        parts.parent[x] = y
    return greedy(n, forest + rest)


@wrong
def each_item_takes_its_best_free_pair(n, pairs):
    served, quality = set(), 0
    for a, b, v in best_first(pairs):
        if a not in served or b not in served:
            served.add(b if a in served else a)
            quality += v
    return quality if len(served) == n else None


@wrong
def skips_negative_pairs(n, pairs):
    return greedy(n, [pair for pair in best_first(pairs) if pair[2] >= 0])


@wrong
def zero_is_no_pair(n, pairs):
    return right(n, [pair for pair in pairs if pair[2]])


@wrong
def sorts_values_as_text(n, pairs):
    return greedy(n, sorted(pairs, key=lambda pair: str(pair[2]), reverse=True))


@wrong
def feasible_if_enough_pairs(n, pairs):
    degree = Counter(x for a, b, _ in pairs for x in (a, b))
    if len(pairs) < n or len(degree) < n:
        return None
    parts = Components(n)
    return sum(v for a, b, v in best_first(pairs) if parts.take(parts.root(a), parts.root(b)))


@wrong
def must_be_connected(n, pairs):
    parts = Components(n)
    for a, b, _ in pairs:
        parts.parent[parts.root(a)] = parts.root(b)
    return right(n, pairs) if len({parts.root(x) for x in range(1, n + 1)}) == 1 else None


@wrong
def zero_means_impossible(n, pairs):
    return right(n, pairs) or None


@wrong
def minus_one_means_impossible(n, pairs):
    quality = right(n, pairs)
    return None if quality == -1 else quality


@wrong
def keeps_only_the_best_few_pairs(n, pairs):
    return greedy(n, best_first(pairs)[: 4 * n])


@wrong
def recursive_root(n, pairs):
    class Recursive(Components):
        def root(self, x):
            if self.parent[x] != x:
                self.parent[x] = self.root(self.parent[x])
            return self.parent[x]

    return greedy(n, best_first(pairs), Recursive)


@wrong
def recursion_limit_of_10000(n, pairs):
    sys.setrecursionlimit(10_003)  # three frames lie between this function and root
    return recursive_root(n, pairs)


@wrong
def relabels_every_item_on_merging(n, pairs):
    class Relabelling(Components):
        def take(self, x, y):
            taken = super().take(x, y)
            if taken:
                self.parent = [y if label == x else label for label in self.parent]
            return taken

    return greedy(n, best_first(pairs), Relabelling)


if __name__ == "__main__":
    solve = WRONG.get(sys.argv[1], right)
    numbers = map(int, sys.stdin.buffer.read().split())
    for _ in range(next(numbers)):
        n, m = next(numbers), next(numbers)
        quality = solve(n, [(next(numbers), next(numbers), next(numbers)) for _ in range(m)])
        print("impossible" if quality is None else quality)
