/* Lines of text from files saved anywhere: UTF-8 or UTF-16, with LF, CRLF or CR. */
#pragma once

#include <iconv.h>

#include "io/files/input.h"

enum { MAX_LINE_BYTES = 1 << 24 };

typedef enum { BYTES, UTF16_LITTLE, UTF16_BIG } Encoding;

typedef struct {
    Input input;
    Encoding encoding;
    iconv_t decoder;
    bool has_decoder;
    char terminator;
    Text decoded;
    Text head;       /* the first lines, if they were read ahead */
    size_t replayed; /* the bytes of those that lines_next has given */
    long number;     /* of the line last read */
    size_t length;   /* of that line */
    size_t max_size; /* of a line; 0 means MAX_LINE_BYTES */
} Lines;

/* Moves to the next file. False after the last one, or with input.failed set. */
bool lines_next_file(Lines *lines);

/* What that does once the file is open. */
bool lines_start_file(Lines *lines);

/* The first lines of the file, each ending in a newline. lines_next still starts with them. */
const char *lines_head(Lines *lines);

/* The next line without its ending, which the caller may overwrite.
 * NULL at the end of the file, or with input.failed set. */
char *lines_next(Lines *lines);
void lines_close(Lines *lines);

/* Reports "file:line: ..." and marks the input as failed. */
void lines_report(Lines *lines, const char *format, ...) PRINTF_LIKE(2);
#define lines_fail(...) (lines_report(__VA_ARGS__), false)
