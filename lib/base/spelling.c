#include "base/spelling.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 63, SHORTEST_TELLING_NAME = 5 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Damerau and Levenshtein's, in any letter case. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n)
{
    size_t d[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            const int differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            d[i][j] = least(least(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + (size_t)differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

Spelling spelling_of(const char *word, size_t length)
{
    return (Spelling){word, least(length, LONGEST_NAME), length / 3 + 2, ""};
}

void spelling_offer(Spelling *spelling, const char *prefix, const char *names,
                    const char *separators)
{
    for (; *names; names += strspn(names, separators)) {
        const size_t length = least(strcspn(names, separators), LONGEST_NAME);
        const size_t edits = edit_distance(spelling->word, spelling->length, names, length);
        const size_t distance = /* an abbreviation is as near as one slip */
            spelling->length > 2 && !strncmp(names, spelling->word, spelling->length)
                ? least(edits, 1)
                : edits;
        if (distance < spelling->distance && distance < spelling->length) {
            spelling->distance = distance;
            snprintf(spelling->hint, sizeof spelling->hint, "; did you mean '%s%.*s'?", prefix,
                     (int)length, names);
        }
        names += strcspn(names, separators);
    }
}

bool spelling_is_a_slip(const char *word, const char *name)
{
    return strlen(name) >= SHORTEST_TELLING_NAME &&
           edit_distance(word, least(strlen(word), LONGEST_NAME), name,
                         least(strlen(name), LONGEST_NAME)) == 1;
}
