#include <stdio.h>

static int calls;

int next(void) { return ++calls; }
int negate(int n) { return -n; }
long shifted(long n, int by) { return (long)((unsigned long)n << by); }
void say(const char *text) { printf("C says %s\n", text); }

/* More arguments than there are registers for. */
double weigh(int a, long b, double c, int d, long e, int f, long g, int h, const char *i, double j) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * (*i - '0') + 10 * j;
}
