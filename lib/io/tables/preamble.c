#include "io/tables/preamble.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "io/tables/cells.h"
#include "io/tables/line_kinds.h"

/* Fills in the tag if this line and the next two start with it, and go on with values only. */
static bool find_tag(const char *line, WordCount count, const char *rest, Preamble *preamble)
{
    line += strspn(line, " \t");
    const size_t length = strcspn(line, " \t,;|");
    if (count.values != count.words - 1 || length >= sizeof preamble->tag)
        return false;
    for (int i = 0; i < 2; i++) {
        rest += strspn(rest, " \t\n");
        if (strncmp(rest, line, length + 1) != 0)
            return false;
        rest += strcspn(rest, "\n");
    }
    snprintf(preamble->tag, sizeof preamble->tag, "%.*s", (int)length, line);
    if (cell_is_value(preamble->tag))
        *preamble->tag = '\0';
    return *preamble->tag;
}

/* Rows may have cells of text too. But if rows of plain numbers follow, of another width or under
 * names of their own, then what came before was about the run. */
Preamble preamble_find(const char *head)
{
    SCOPED char *copy = copy_string(head);
    Preamble preamble = {0};
    int names = 0, commented_names = 0; /* the words in the last line of each kind */
    int mixed_words = 0;                /* in the last of words and numbers, if it may be a row */
    char *rest = copy;
    for (long number = 1; rest && *rest; number++) {
        const char *const line = strsep(&rest, "\n"), *const comment = line_comment(line);
        const WordCount count = line_count_words(comment ? comment : line);
        if (comment) {
            commented_names = count.values == 0 && count.words ? count.words : commented_names;
        } else if (count.values == 0 || line_is_units(line)) {
            names = count.words && !line_is_rule(line) ? count.words : names;
            mixed_words = count.words ? 0 : mixed_words;
        } else if (count.values == count.words) {
            return count.words == mixed_words ? (Preamble){0} : preamble;
        } else if (count.words == names && strchr(line, '\t')) {
            break; /* as the tools write them */
        } else if (count.words != names && count.words != commented_names &&
                   find_tag(line, count, rest, &preamble)) {
            return preamble;
        } else {
            preamble.last_line = number;
            mixed_words =
                !names || names == count.words || isdigit((unsigned char)*line) ? count.words : 0;
        }
    }
    return (Preamble){0};
}
