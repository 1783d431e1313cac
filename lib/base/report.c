#include "base/report.h"

#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static void print_line(const char *prefix, const char *format, va_list arguments)
{
    char line[MAX_MESSAGE_BYTES];
    vsnprintf(line, sizeof line, format, arguments);
    /* Messages quote input, which must not be able to drive the terminal. */
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
    progress_clear();
    warnx("%s%s", prefix, line);
}

void report(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("", format, arguments);
    va_end(arguments);
}

void warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("warning: ", format, arguments);
    va_end(arguments);
}

void progress_clear(void)
{
    if (!isatty(STDERR_FILENO))
        return;
    fputs("\r\033[K", stderr);
    fflush(stderr);
}
