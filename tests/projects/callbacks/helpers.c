#include <string.h>

#include "exports.h"

void tick_twice(int64_t i) {
  tick(i);
  tick(i);
}

int32_t ask(void) { return answer(); }

int64_t descend(int64_t n) { return level(n); }

float pass_many(void) {
  return show_many(-1, 1.5, 0xff, 0.25f, -2, 2.5, 0xffff, 3.5, -3, 4.5, 0xffffffff, 5.5, INT64_MIN, 6.5, UINT64_MAX, 7.5,
                   256, 8.5, 'x', 0.5f, -4);
}

static double weigh(const double *all) {
  double sum = 0;
  for (int i = 0; i < 15; i++) sum += (i + 1) * all[i];
  return sum;
}

double weigh_floats(double a, double b, double c, double d, int8_t e, double f, double g, double h, double i, float j,
                    uint8_t k, double l, double m, double n, double o) {
  return weigh((double[]){a, b, c, d, e, f, g, h, i, j, k, l, m, n, o});
}

int16_t weigh_integers(short a, short b, short c, short d, short e, short f, double g, short h, short i, short j,
                       short k, short l, short m, short n, short o) {
  return weigh((double[]){a, b, c, d, e, f, g, h, i, j, k, l, m, n, o});
}

void measure(const char *text, int32_t *result) {
  size_t first = strlen((const char *)stars(30));
  int32_t second = ((int32_t *)squares(21))[20];
  *result = strlen(text) + first + second;
}
