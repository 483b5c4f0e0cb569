#define _GNU_SOURCE
#include <errno.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <sys/types.h>
#include <unistd.h>

static int calls, mappings;

/* Its callers declare narrower parameters, which they must extend. */
int narrow(int a, int b, int c, int d) { return a + b + c + d; }
/* Its callers declare narrower results, above which they must not look. */
uint64_t low_half(uint64_t n) { return n; }
int64_t negate(int64_t n) { return -n; }
float halve(float x) { return x / 2; }
double widen(float x) { return x == 0.75f ? x : 0; }
unsigned char choose(int32_t truth, unsigned char yes, unsigned char no) { return truth == 1 ? yes : no; }
const char *greeting(void) { return "hi"; }
unsigned char first_byte(const unsigned char *bytes) { return *bytes; }
int counted_square(int n) { return calls++, n * n; }

/* More arguments than there are registers for. */
double weigh(int8_t a, float b, uint16_t c, double d, int32_t e, uint32_t f, int64_t g, const char *h, int8_t i,
             int16_t j, uint8_t k) {
    return (double)a + b + c + d + e + f + g + (*h - '0') + i + j + k;
}

static int take(int *count) {
    int taken = *count;
    *count = 0;
    return taken;
}

int take_calls(void) { return take(&calls); }
int take_mappings(void) { return take(&mappings); }

/* The collector gets these in place of the C library's. A function that succeeds may leave anything in errno. */
static long spoiling(long result) {
    mappings++;
    if (result != -1) errno = EDOM;
    return result;
}

void *mmap(void *at, size_t size, int protection, int flags, int file, off_t offset) {
    return (void *)spoiling(syscall(SYS_mmap, at, size, protection, flags, file, offset));
}
int munmap(void *at, size_t size) { return spoiling(syscall(SYS_munmap, at, size)); }
int mprotect(void *at, size_t size, int protection) { return spoiling(syscall(SYS_mprotect, at, size, protection)); }
int madvise(void *at, size_t size, int advice) { return spoiling(syscall(SYS_madvise, at, size, advice)); }
