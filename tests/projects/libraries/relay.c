#include <stdlib.h>

#include "libright.h"

int64_t (*right_hook)(int64_t);

/* The other library has a private function of this name too. The text is read after the callbacks. */
__attribute__((visibility("hidden"))) int64_t hidden(int64_t n, const char *text) {
  int64_t below = right_hook(n);
  return atol(text) == n + 1 ? below : -1000000;
}
