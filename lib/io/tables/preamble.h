/* Tells a file's first rows from lines that only look like rows, by reading ahead. */
#pragma once

typedef struct {
    long last_line; /* lines of words and numbers up to here are no rows; 0 if there are none */
    char tag[32];   /* the word that starts every row, as in a log; or empty */
} Preamble;

/* `head` is the file's first lines. */
Preamble preamble_find(const char *head);
