// A right solution that needs <bits/stdc++.h>, and far more stack than a program has by default.
#include <bits/stdc++.h>
using namespace std;

int descend(int depth) {
    volatile char frame[1000] = {1};
    return depth ? descend(depth - 1) + frame[0] : 0;
}

int main() {
    if (descend(100000) != 100000) return 1;
    int cases, n, m;
    for (cin >> cases; cases-- && cin >> n >> m;) {
        vector<array<int, 3>> pairs(m);
        for (auto& [value, a, b] : pairs) cin >> a >> b >> value;
        sort(pairs.rbegin(), pairs.rend());
        vector<int> parent(n + 1);  // a component with a cycle is joined to item 0
        iota(parent.begin(), parent.end(), 0);
        function<int(int)> root = [&](int x) { return parent[x] == x ? x : parent[x] = root(parent[x]); };
        long long quality = 0;
        for (auto [value, a, b] : pairs) {
            int x = min(root(a), root(b)), y = max(root(a), root(b));
            if (y) parent[y] = x == y ? 0 : x, quality += value, n--;
        }
        cout << (n ? "impossible" : to_string(quality)) << '\n';
    }
}
