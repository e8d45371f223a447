// A correct solution: scanf, qsort, and union by size. One statement a line, for the mutator.
#include <stdio.h>
#include <stdlib.h>

struct Pair { int a, b, value; };
static struct Pair pairs[50000];
static int parent[10001];
static int size[10001];
static int used[10001];  // a component has a cycle once it uses as many pairs as it has items

static int better_first(const void *p, const void *q) {
    return ((struct Pair *)q)->value - ((struct Pair *)p)->value;
}

static int root(int x) {
    while (parent[x] != x)
        x = parent[x];
    return x;
}

static void join(int small, int large) {
    parent[small] = large;
    size[large] += size[small];
    used[large] += used[small];
}

int main(void) {
    int cases, n, m;
    scanf("%d", &cases);
    while (cases-- > 0) {
        scanf("%d %d", &n, &m);
        for (int i = 0; i < m; i++)
            scanf("%d %d %d", &pairs[i].a, &pairs[i].b, &pairs[i].value);
        qsort(pairs, m, sizeof *pairs, better_first);
        for (int item = 1; item <= n; item++) {
            parent[item] = item;
            size[item] = 1;
            used[item] = 0;
        }
        int quality = 0;
        int taken = 0;
        for (int k = 0; k < m; k++) {
            int x = root(pairs[k].a);
            int y = root(pairs[k].b);
            if (used[x] == size[x] && used[y] == size[y])
                continue;
            used[x]++;
            if (x != y) {
                if (size[x] < size[y])
                    join(x, y);
                else
                    join(y, x);
            }
            quality += pairs[k].value;
            taken++;
        }
        if (taken < n)
            puts("impossible");
        else
            printf("%d\n", quality);
    }
}
