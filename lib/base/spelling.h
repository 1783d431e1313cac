/* The known name that a misspelt one was most likely meant to be. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *word;
    size_t length, distance;
    char hint[96]; /* "; did you mean 'name'?", or empty */
} Spelling;

Spelling spelling_of(const char *word, size_t length);

/* Considers one name, or each of a list between separators. `prefix` goes before it in the hint. */
void spelling_offer(Spelling *spelling, const char *prefix, const char *names,
                    const char *separators);
