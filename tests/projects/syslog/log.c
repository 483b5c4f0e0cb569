// Takes the place of the C library's functions, so that the machine's log gets nothing.
#include <stdarg.h>
#include <stdio.h>

static const char *kept;

void openlog(const char *name, int flags, int facility) { kept = name; printf("open %d %d\n", flags, facility); }
void closelog(void) { puts("close"); }

void syslog(int level, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  printf("%s %d ", kept, level);
  vprintf(format, arguments);
  va_end(arguments);
}
