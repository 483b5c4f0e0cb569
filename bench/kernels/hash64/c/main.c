#include <inttypes.h>
#include <stdio.h>

enum { SIZE = 8192, ROUNDS = 16000 };
uint64_t state = 42, words[SIZE];

static uint64_t fold(uint64_t w, int by) { return w ^ w >> by; }

static uint64_t next(void) {
    state += 0x9E3779B97F4A7C15u;
    return fold(fold(fold(state, 30) * 0xBF58476D1CE4E5B9u, 27) * 0x94D049BB133111EBu, 31);
}

int main(void) {
    uint64_t hash = 1;
    for (int round = 0; round < ROUNDS; round++) {
        for (long i = 0; i < SIZE; i++) words[i] = next();
        for (long i = 0; i < SIZE; i++) {
            uint64_t sum = hash + words[i] * 0xC2B2AE3D27D4EB4Fu;
            hash = (sum << 31 | sum >> 33) * 0x9E3779B185EBCA87u;
        }
    }
    printf("%" PRIX64 "\n", hash);
}
