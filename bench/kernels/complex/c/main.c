#include <math.h>
#include <stdio.h>

enum { SIZE = 4096, ROUNDS = 6000 };
typedef struct { double re, im; } Complex;
Complex data[SIZE], roots[SIZE / 2];

static void transform(void) {
    for (long half = SIZE / 2, step = 1; half > 0; half /= 2, step *= 2) {
        for (long start = 0; start < SIZE; start += 2 * half) {
            for (long i = start, root = 0; i < start + half; i++, root += step) {
                Complex a = data[i], b = data[i + half], w = roots[root], d = {a.re - b.re, a.im - b.im};
                data[i] = (Complex){a.re + b.re, a.im + b.im};
                data[i + half] = (Complex){d.re * w.re - d.im * w.im, d.re * w.im + d.im * w.re};
            }
        }
    }
    double factor = 1.0 / sqrt(SIZE);
    for (long i = 0; i < SIZE; i++) data[i] = (Complex){data[i].re * factor, data[i].im * factor};
}

int main(void) {
    for (long i = 0; i < SIZE / 2; i++) {
        double angle = -2.0 * M_PI * (double)i / SIZE;
        roots[i] = (Complex){cos(angle), sin(angle)};
    }
    for (long i = 0; i < SIZE; i++) data[i] = (Complex){(double)(i % 17), (double)(i % 5)};
    for (int round = 0; round < ROUNDS; round++) transform();
    double sum = 0;
    for (long i = 0; i < SIZE; i++) sum += (double)(i % 3) * (data[i].re * data[i].re + data[i].im * data[i].im);
    printf("%ld\n", lrint(sum));
}
