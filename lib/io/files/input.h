/* Buffered reading of one file after another, with look-ahead. Gzipped ones are inflated. */
#pragma once

#include "io/command/options.h"
#include "io/files/gzip.h"

#define STREAM_MAGIC "phi4-stream "
#define NPY_MAGIC "\x93NUMPY"

/* Bytes past the end of what input_peek offers that may be read, and one that may be written. */
enum { INPUT_SLACK = 128 };

typedef struct {
    FileList files;
    int files_opened;
    const char *name; /* of the open file, for messages */
    int descriptor;
    bool is_open, is_borrowed, at_end, failed;
    Gzip *gzip;
    char *buffer;
    size_t start, end, capacity;
    uint64_t offset; /* in the file, of input_data */
} Input;

/* Moves to the next file. False after the last one, or with `failed` set. */
bool input_next_file(Input *input);
void input_close(Input *input);

/* If gzipped data start here, inflates them from now on. Each file's start is tried in any case. */
void input_expect_gzip(Input *input);

/* Reads, as it is, a file that somebody else has opened and will close. It is the only file. */
void input_borrow(Input *input, int descriptor, const char *name);

/* Returns how many bytes there are at input_data: `wanted` or more, unless the file ends first.
 * The buffer grows only as data arrive, so a false claim of size costs nothing. */
size_t input_peek(Input *input, size_t wanted);
char *input_data(const Input *input);
void input_skip(Input *input, size_t count);
bool input_starts_with(Input *input, const char *prefix);

/* Moves the unread bytes so that doubles can be read in place. */
void input_align(Input *input);

/* If the input is a compressed file or another known binary, says what to do with it. */
const char *input_foreign_format(Input *input);
