/* Uses both libraries. With an argument, it does something that ends the process. */

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "libleft.h"
#include "libright.h"

extern int64_t (*right_hook)(int64_t);

static int64_t to_right(int64_t n) { return right_bounce(n); }
static int64_t to_left(int64_t n) { return left_bounce(n); }

static void *bounce(void *result) {
  *(int64_t *)result = left_bounce(4);
  return NULL;
}

static void *overflow(void *unused) {
  left_misbehave(1);
  return unused;
}

static void *nest(void *unused) {
  left_bounce(INT32_MAX);
  return unused;
}

static int64_t in_thread(void *(*work)(void *)) {
  pthread_t thread;
  pthread_attr_t small;
  int64_t result = -1;
  if (pthread_attr_init(&small) != 0 || pthread_attr_setstacksize(&small, 256 << 10) != 0) abort();
  if (pthread_create(&thread, &small, work, &result) == 0) pthread_join(thread, NULL);
  return result;
}

static int64_t to_thread(int64_t n) { return n + in_thread(bounce); }

static int64_t to_close(int64_t n) {
  left_close();
  return n;
}

static void on_fault(int signal) { _exit(signal); }

static int is_handled_by(int signal, void (*handler)(int)) {
  struct sigaction action;
  return sigaction(signal, NULL, &action) == 0 && action.sa_handler == handler;
}

static unsigned long mapped_bytes(void) {
  unsigned long bytes = 0, start, end;
  FILE *file = fopen("/proc/self/maps", "r");
  while (file != NULL && fscanf(file, "%lx-%lx%*[^\n]", &start, &end) == 2) bytes += end - start;
  if (bytes == 0 || fclose(file) != 0) abort();
  return bytes;
}

static void open_both(void) {
  char word[] = "word";
  left_open(2, (const char *[]){"left", word});
  right_open(0, NULL);
  left_hook = to_right;
  right_hook = to_left;
}

static void misuse(const char *how) {
  if (!strcmp(how, "early")) left_bounce(0);
  open_both();
  if (!strcmp(how, "twice")) right_open(0, NULL);
  if (!strcmp(how, "unset")) left_unset();
  if (!strcmp(how, "null")) right_greet(NULL, NULL);
  if (!strcmp(how, "raise")) atexit(left_close), left_misbehave(0);
  if (!strcmp(how, "overflow")) in_thread(overflow);
  if (!strcmp(how, "nested")) in_thread(nest);
  if (!strcmp(how, "unmarked")) left_hook = to_left, left_misbehave(2);
  if (!strcmp(how, "thread")) left_hook = to_thread, left_bounce(1);
  if (!strcmp(how, "close")) left_hook = to_close, left_bounce(1);
  if (!strcmp(how, "late")) left_close(), left_bounce(0);
  if (!strcmp(how, "fault")) left_close(), left_open(0, NULL), raise(SIGSEGV);
}

int main(int argc, char **argv) {
  signal(SIGSEGV, on_fault);
  signal(SIGPIPE, SIG_DFL);
  if (argc > 1) return misuse(argv[1]), 0;
  unsigned long mapped[2];
  for (int round = 0; round < 2; round++) {
    printf("round %d\n", round);
    open_both();
    printf("%ld %ld\n", (long)left_bounce(200), (long)in_thread(bounce));
    printf("%s\n", (char *)left_power(70));
    printf("%s\n", right_greet("Ada", NULL));
    printf("%s %g\n", right_greet("Ada", "Lady"), right_scale(1.5, 3));
    right_report();
    if (!is_handled_by(SIGPIPE, SIG_DFL)) puts("SIGPIPE was taken");
    right_close();
    left_close();
    left_close();
    if (!is_handled_by(SIGSEGV, on_fault)) puts("SIGSEGV was not restored");
    mapped[round] = mapped_bytes();
  }
  if (mapped[1] > mapped[0] + (1 << 20)) puts("memory was kept");
}
