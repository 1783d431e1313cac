/* What a line of somebody's table looks like, by itself. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Its words, whatever separates them, and how many of them are values. */
typedef struct {
    int words, values;
} WordCount;

WordCount line_count_words(const char *line);

/* The text after a comment's mark, which is #, %, @, ! or //; NULL if it is no comment. A
 * spreadsheet's error, such as #N/A, is a bad cell and no comment. */
const char *line_comment(const char *line);

/* The length of a row without the comment at its end. A # within quotes starts none, and nor does a
 * number sign in text, as in "run #3". */
size_t line_length_before_comment(const char *line);

/* An underline, such as "------ ---". */
bool line_is_rule(const char *line);

/* Nothing but units, such as "s GeV" or "[a] [1/a]". */
bool line_is_units(const char *line);

/* It has a word or a mark that sentences have, and column names do not. */
bool line_is_prose(const char *line);
