"""Wrong C++ programs, as edits to textbook.cpp. K is a threshold, given as the first argument."""

from itertools import product
from typing import NamedTuple


class Wrong(NamedTuple):
    edits: tuple[str, ...]  # old, new, old, new and so on
    caught_by: str  # the name of the batches aimed at it
    thresholds: tuple[int, ...] = (0,)
    verdict: str = "wrong answer"


WITH_K = ("int main() {", "long K;\nint main(int, char** argv) { K = atol(argv[1]);")
ROOT = "while (parent[x] != x) x = parent[x] = parent[parent[x]];"
CYCLES = "std::vector<char> has_cycle(n + 1);"
PAIRS = "std::vector<Pair> pairs(m);"
ANSWER = "if (taken == n) printf"
SORT = "std::sort(pairs.begin(), pairs.end(), [](auto& p, auto& q) { return p.value > q.value; });"
STEP = "int x = root(p.a)"
SKIP = "if (has_cycle[x] && has_cycle[y]) continue;"
UNION = "parent[x] = y;"
FLAT = (ROOT, "while (parent[x] != x) x = parent[x];")


def before(old, new):
    return old, f"{new} {old}"


def after(old, new):
    return old, f"{old} {new}"


def forgets_cycles_if(condition):
    """A second algorithm, a wrong one, for some sizes."""
    return SKIP, f"if (has_cycle[x] && has_cycle[y] && (x == y || !({condition}))) continue;"


def keyed(key):
    """Values are looked up under a key that two pairs may share."""
    store = f"std::map<long, int> w; for (auto& p : pairs) w[{key}] = p.value;"
    load = f"for (auto& p : pairs) p.value = w[{key}];"
    return *after("#include <vector>", "\n#include <map>"), *before(SORT, store + load)


def narrow_degree(kind):
    count = f"std::vector<{kind}> d(n + 1); for (auto& p : pairs) d[p.a]++, d[p.b]++;"
    leave = 'if (*std::min_element(d.begin() + 1, d.end()) <= 0) { puts("impossible"); continue; }'
    return before(SORT, count + leave)


# In each round, every component without a cycle takes its best pair.
BORUVKA = """std::vector<char> used(m);
    for (int round = 0; round < K; round++) {
        std::vector<int> best(n + 1, -1);
        for (int i = m; i--;) if (!used[i]) best[root(pairs[i].a)] = best[root(pairs[i].b)] = i;
        for (int x = 1; x <= n; x++) if (has_cycle[x]) best[x] = -1;
        std::sort(best.begin(), best.end());
        for (int i : best) if (i >= 0 && !used[i]) {
            int x = root(pairs[i].a), y = root(pairs[i].b);
            if (has_cycle[x] && has_cycle[y]) continue;
            has_cycle[y] = x == y || has_cycle[x] || has_cycle[y], parent[x] = y;
            used[i] = 1, taken++, quality += pairs[i].value;
        }
    }
    pairs.clear();"""


def bucket_sort(bucket, sign):
    """It counts the moves of an insertion sort in each bucket, and stops at 8 billion."""
    return before(
        SORT,
        f"""static long moves;
        int low = 1e9, high = -1e9;
        for (auto& p : pairs) low = std::min(low, p.value), high = std::max(high, p.value);
        std::vector<int> tree(1 << 18);
        auto count = [&](int v) {{ int c = 0; for (; v; v &= v - 1) c += tree[v]; return c; }};
        auto by_bucket = pairs;
        auto of = [&](int v) {{ return {bucket}; }};
        std::stable_sort(by_bucket.begin(), by_bucket.end(),
            [&](auto& p, auto& q) {{ return {sign}of(p.value) > {sign}of(q.value); }});
        for (auto& p : by_bucket) {{
            int v = {sign}p.value + 100001;
            moves += count(v - 1);
            for (; v < 1 << 18; v += v & -v) tree[v]++;
        }}
        if (moves > 8e9) abort();""",
    )


def block_reader(on_refill):
    """It reads blocks of K bytes, and does this to the number that it is in the middle of."""
    reader = f"""int number() {{
        static char* block = new char[K];
        static long at, size;
        for (int x = 0, sign = 1, digits = 0;; at++) {{
            if (at == size) {{ at = 0, size = fread(block, 1, K, stdin); {on_refill} }}
            if (size && block[at] == '-') sign = -1;
            else if (size && block[at] >= '0') x = 10 * x + block[at] - '0', digits++;
            else if (digits || !size) return sign * x;
        }}
    }}"""
    return (
        *after("long K;", reader),
        *('scanf("%d", &cases) != 1', "!(cases = number())"),
        *('scanf("%d %d", &n, &m) == 2', "(n = number(), m = number())"),
        'scanf("%d %d %d", &p.a, &p.b, &p.value) != 3',
        "p.a = number(), p.b = number(), p.value = number(), false",
    )


SMALL = {
    "stale_cycle_flags": (CYCLES, "static char has_cycle[10001];"),
    "last_flag_not_cleared": (
        CYCLES,
        "static char has_cycle[10001]; std::fill_n(has_cycle, n, 0);",
    ),
    "stale_total": ("long long quality = 0;", "static long long quality = 0;"),
    "input_left_unread": before(PAIRS, 'if (m < n) { puts("impossible"); continue; }'),
    "short_values": ("int cases,", "short narrow; int cases,", "+= p.value", "+= narrow = p.value"),
    "lowest_value_as_sentinel": before(STEP, "if (p.value <= -100000) break;"),
    "capital_letter": ('"impossible"', '"Impossible"'),
}

AIMED_AT = {
    "best_k_times_n_pairs": Wrong(
        after(SORT, "if (m > K * n) pairs.resize(K * n);"), "worst-pair", (2, 4, 10, 33, 100, 157)
    ),
    "best_k_pairs": Wrong(
        after(SORT, "if (m > K) pairs.resize(K);"), "in-order", (20_000, 32_767, 49_999)
    ),
    "best_k_pairs_of_each_item": Wrong(
        (
            *after(CYCLES, "std::vector<int> seen(n + 1);"),
            *before(STEP, "if (std::min(++seen[p.a], ++seen[p.b]) > K) continue;"),
        ),
        "worst-pair",
        (3, 20, 64, 500, 4096, 4999),
    ),
    "stops_after_k_useless_pairs": Wrong(
        (
            *after(CYCLES, "int idle = 0;"),
            *(SKIP, "if (has_cycle[x] && has_cycle[y]) { if (++idle > K) break; continue; }"),
            *after(UNION, "idle = 0;"),
        ),
        "worst-pair",
        (10, 1000, 45_000),
    ),
    "total_as_sentinel": Wrong(
        (ANSWER, "if (taken == n && quality != K) printf"),
        "sentinels",
        (-(10**9), -999_999_999, -(10**8), -5 * 10**8, -(2**29), 1 - 2**24, -(10**7) - 7, 10**6),
    ),
    "value_as_sentinel": Wrong(
        before(STEP, "if (p.value == K) continue;"),
        "sentinels",
        (-99_999, -65_536, -32_768, -10_000, -1, 0x3F3F, 100_000),
    ),
    "float_total": Wrong(
        ("long long quality", "float quality", '\\n", quality', '\\n", (long long)quality'),
        "sentinels",
    ),
    "read_buffer": Wrong(
        before(
            'if (scanf("%d", &cases)',
            'char* s = new char[K]; stdin = fmemopen(s, fread(s, 1, K, stdin), "r");',
        ),
        "longest",
        (2**24, 25_000_000, 26 * 2**20, 27_270_000),
        "crash or malformed output or wrong answer",
    ),
    "sign_lost_at_a_block_end": Wrong(
        block_reader("if (!digits) sign = 1;"), "in-order", (2**16, 2**20, 2**22, 10**6, 10**7)
    ),
    "digits_lost_at_a_block_end": Wrong(
        block_reader("if (sign < 0) x = 0;"), "in-order", (2**16, 2**20, 2**22, 2**23, 10**6)
    ),
    "loses_item_k": Wrong(
        before(STEP, "if (n == K && p.b == K) continue;"), "sizes", (64, 100, 1000, 1024, 8192)
    ),
    "loses_the_last_block": Wrong(
        before(SORT, "if (m % K == 0) pairs.pop_back();"), "bands", (256, 4096, 32_768)
    ),
    "item_10000_shares_a_cell": Wrong(
        before(STEP, "if (p.b == 10000) p.b = K;"), "last-item", (1, 9999)
    ),
    "item_10000_keeps_its_flag": Wrong(
        (CYCLES, "static char has_cycle[10001]; std::fill_n(has_cycle, 10000, 0);"), "last-item"
    ),
    "pair_50000_is_lost": Wrong(before(SORT, "if (m == 50000) pairs.pop_back();"), "in-order"),
    "item_array_one_short": Wrong(
        ("parent(n + 1)", "parent(10000)", "while (parent[x]", "while (parent.at(x)"),
        "last-item",
        verdict="crash",
    ),
    "case_array_one_short": Wrong(
        before(PAIRS, "static int t; std::vector<int>(30).at(++t) = 0;"), "tiny", verdict="crash"
    ),
    "short_pair_count": Wrong(before(PAIRS, "m = (short)m;"), "one-full-case", verdict="crash"),
    "byte_counter": Wrong(("int taken", "unsigned char taken"), "sizes"),
    "signed_byte_degree": Wrong(narrow_degree("signed char"), "sizes"),
    "unsigned_byte_degree": Wrong(narrow_degree("unsigned char"), "sizes"),
    "band_of_n": Wrong(
        forgets_cycles_if("K <= n && n < K * 11 / 10"), "bands", (150, 450, 1300, 3000, 7000)
    ),
    "band_of_density": Wrong(
        forgets_cycles_if("K * n <= m && m < K * n * 3 / 2"), "bands", (3, 9, 20, 45, 100)
    ),
    "band_of_both": Wrong(
        forgets_cycles_if("K <= n && n < 2 * K && 8 * n <= m && m < 16 * n"),
        "bands",
        (50, 200, 700, 2000),
    ),
    "key_a_times_k_plus_b": Wrong(keyed("p.a * K + p.b"), "worst-pair", (100, 1000, 8192, 9973)),
    "key_b_times_k_plus_a": Wrong(keyed("p.b * K + p.a"), "worst-pair", (100, 1000, 8192, 9973)),
    "depth_of_k": Wrong(
        (
            ROOT,
            f"for (int y = x, d = 0; parent[y] != y; y = parent[y]) if (++d > K) abort(); {ROOT}",
        ),
        "depths",
        (1000, 9998),
        "crash",
    ),
    "depth_of_k_the_other_way": Wrong(
        (
            ROOT,
            f"for (int y = x, d = 0; parent[y] != y; y = parent[y]) if (++d > K) abort(); {ROOT}",
            *(UNION, "parent[y] = x, has_cycle[x] = has_cycle[y];"),
        ),
        "depths",
        (9998,),
        "crash",
    ),
    "k_rounds_of_boruvka": Wrong(after("int taken = 0;", BORUVKA), "depths", (8, 12, 13)),
    "k_moves_from_smaller_to_larger_lists": Wrong(
        (
            *after(CYCLES, "std::vector<int> size(n + 1, 1); int moves = 0;"),
            *before(UNION, "if (x != y) moves += std::min(size[x], size[y]), size[y] += size[x];"),
            *after(UNION, "if (moves > K) abort();"),
        ),
        "depths",
        (30_000, 55_000),
        "crash",
    ),
    "counting_sort_one_short": Wrong(
        after(SORT, "if (pairs[0].value - pairs[m - 1].value == K) abort();"),
        "spans",
        (255, 256, 4096, 65_535, 65_536),
        "crash",
    ),
    **{
        f"buckets_{name}_{order}": Wrong(bucket_sort(bucket, sign), "narrow", widths, "crash")
        for order, sign in [("rising", "+"), ("falling", "-")]
        for name, bucket, widths in [
            ("of_width_k", "(v + 100000) / K", (16, 1000)),
            ("k_in_all", "(v - low) * K / (high - low + 1)", (100, 10_000)),
        ]
    },
    "square_matrix": Wrong(
        before(PAIRS, "static std::vector<long long> w; w.assign(2LL * n * n, 1);"),
        "one-full-case",
        verdict="memory limit",
    ),
    "no_path_compression": Wrong(FLAT, "median-ascending", verdict="time limit"),
    "no_path_compression_other_way": Wrong(
        (*FLAT, UNION, "parent[y] = x, has_cycle[x] = has_cycle[y];"),
        "median-descending",
        verdict="time limit",
    ),
}

PIVOTS = {
    "first": "int p = l;",
    "last": "int p = r;",
    "middle": "int p = (l + r) / 2;",
    "upper middle": "int p = (l + r + 1) / 2;",
    "median of three": """int m = (l + r) / 2, p = less(a[l], a[m])
        ? (less(a[m], a[r]) ? m : less(a[l], a[r]) ? r : l)
        : (less(a[l], a[r]) ? l : less(a[m], a[r]) ? r : m);""",
    "three sorted in place": """int p = (l + r) / 2;
        if (less(a[p], a[l])) std::swap(a[p], a[l]);
        if (less(a[r], a[l])) std::swap(a[r], a[l]);
        if (less(a[r], a[p])) std::swap(a[r], a[p]);""",
}
PARTITIONS = {
    "Hoare": """Pair v = a[p]; int i = l, j = r;
        while (i <= j) {
            while (less(a[i], v)) i++;
            while (less(v, a[j])) j--;
            if (i <= j) std::swap(a[i++], a[j--]);
        }
        quick(a, l, j), quick(a, i, r);""",
    "Lomuto": """std::swap(a[p], a[r]); Pair v = a[r]; int s = l;
        for (int i = l; i < r; i++) if (less(a[i], v)) std::swap(a[i], a[s++]);
        std::swap(a[s], a[r]);
        quick(a, l, s - 1), quick(a, s + 1, r);""",
}
QUICKSORTS = list(product(PIVOTS, PARTITIONS, ["ascending", "descending"]))


def quicksort(pivot, partition, direction, counting=False):
    """If counting, it prints how many comparisons it made on standard error."""
    sign = "<" if direction == "ascending" else ">"
    functions = f"""long compared;
        bool less(Pair& p, Pair& q) {{ compared += {counting:d}; return p.value {sign} q.value; }}
        void quick(Pair* a, int l, int r) {{
            if (l >= r) return;
            {PIVOTS[pivot]}
            {PARTITIONS[partition]}
        }}"""
    call = "quick(pairs.data(), 0, m - 1);"
    if direction == "ascending":
        call += "std::reverse(pairs.begin(), pairs.end());"
    if counting:
        call += 'fprintf(stderr, "%ld\\n", compared), compared = 0;'
    return *after("struct Pair { int a, b, value; };", functions), SORT, call


for direction in "ascending", "descending":
    AIMED_AT[f"middle_pivot_{direction}"] = Wrong(
        quicksort("middle", "Hoare", direction), f"middle-{direction}", verdict="time limit"
    )
