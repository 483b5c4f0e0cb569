#include <inttypes.h>
#include <stdio.h>

enum { SIZE = 16384, ROUNDS = 60000 };
int64_t samples[SIZE];

int main(void) {
    for (long i = 0; i < SIZE; i++) samples[i] = i * i % 1009 - 500;
    int64_t total = 0;
    for (int round = 0; round < ROUNDS; round++) {
        total >>= 1;
        for (long i = 0; i < SIZE; i++) total += samples[i];
    }
    printf("%" PRId64 "\n", total);
}
