// A correct solution: one read, a list of pairs for each value, and path compression.
// Components with a cycle are all joined to item 0. One statement a line, for the mutator.
#include <stdio.h>

#define TOP 100000
static char text[27270394];  // the longest valid file, and a zero
static int at;
static int first[2 * TOP + 1];
static int next[50001];
static int a[50001];
static int b[50001];
static int parent[10001];

static int number(void) {
    while (text[at] < '-')
        at++;
    int sign = 1;
    if (text[at] == '-') {
        sign = -1;
        at++;
    }
    int digits = 0;
    while (text[at] >= '0')
        digits = digits * 10 + (text[at++] - '0');
    return sign * digits;
}

static int root(int x) {
    if (parent[x] == x)
        return x;
    int top = root(parent[x]);
    parent[x] = top;
    return top;
}

int main(void) {
    fread(text, 1, sizeof text - 1, stdin);
    for (int cases = number(); cases != 0; cases--) {
        int n = number();
        int m = number();
        for (int i = 1; i <= m; i++) {
            a[i] = number();
            b[i] = number();
            int bucket = number() + TOP;
            next[i] = first[bucket];
            first[bucket] = i;
        }
        for (int item = 0; item <= n; item++)
            parent[item] = item;
        int quality = 0;
        for (int value = TOP; value >= -TOP; value--) {
            for (int k = first[value + TOP]; k != 0; k = next[k]) {
                int x = root(a[k]);
                int y = root(b[k]);
                if (x == y)
                    y = root(0);
                if (y == x)
                    continue;
                parent[x] = y;
                quality += value;
                n--;
            }
            first[value + TOP] = 0;
        }
        if (n > 0)
            puts("impossible");
        else
            printf("%d\n", quality);
    }
}
