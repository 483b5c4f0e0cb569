#include <stdint.h>

int32_t counter = 5;
double ratio = 0.5;
extern int32_t shared, only_here;

void bump(void) { counter++; shared += 2 + only_here; }
int64_t echo(int64_t x) { return x; }
int32_t widen(int32_t x) { return x; }
void scale(double *xs, int64_t n, double by) { while (n--) xs[n] *= by; }
void count16(int16_t *xs, int64_t n) { while (n--) xs[n] = -n; }
float sum32(const float *xs, int64_t n) { float sum = 0; while (n--) sum += xs[n]; return sum; }
void reverse64(int64_t *xs) { int64_t first = xs[0]; xs[0] = xs[2]; xs[2] = first; }
void flip(int32_t *xs, int64_t n) { while (n--) xs[n] = xs[n] ? 0 : 256; }
void fill(int32_t *i, double *d, uint8_t *c, int32_t *b, void **p) { *i += 1; *d *= 2; *c += 1; *b = !*b; *p = &counter; }
