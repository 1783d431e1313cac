/* Messages on standard error, each one line that starts with the tool's name. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, (index), (index) + 1)))

enum { EXIT_BAD_DATA = 1, EXIT_BAD_USAGE = 2 };
enum { MAX_MESSAGE_BYTES = 1024 };

/* An error, or a plain remark such as why a value is nan. */
void report(const char *format, ...) PRINTF_LIKE(1);

/* A result stands, but is doubtful. */
void warning(const char *format, ...) PRINTF_LIKE(1);

/* The library's way to fail: say why, once, and return false all the way up. */
#define fail(...) (report(__VA_ARGS__), false)

/* Wipes the line of progress.h, as every message does first. */
void progress_clear(void);
