#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { SIZE = 65536, ROUNDS = 4000 };
static uint8_t bytes[SIZE];

static uint32_t rotate(uint32_t w, int by) { return w << by | w >> (32 - by); }

int main(void) {
    for (long i = 0; i < SIZE; i++) bytes[i] = (uint8_t)(i * i + i / 7);
    uint32_t hash = 1;
    for (int round = 0; round < ROUNDS; round++) {
        for (long i = 0; i < SIZE / 4; i++) {
            uint32_t block;
            memcpy(&block, bytes + 4 * i, 4);
            hash = rotate(hash ^ rotate(block * 0xCC9E2D51u, 15) * 0x1B873593u, 13) * 5 + 0xE6546B64u;
        }
        for (long i = 0; i < SIZE; i++) hash = (hash ^ bytes[i]) * 16777619u;
    }
    printf("%X\n", hash);
}
