/* The known name that a misspelt one was most likely meant to be. */
#pragma once

#include <stdbool.h>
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

/* Whether a word is one edit away from a name that is too long for that to be chance. */
bool spelling_is_a_slip(const char *word, const char *name);
