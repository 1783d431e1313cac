#include "base/doubts.h"

#include <string.h>

#include "base/memory.h"

static const char *const names[] = {"results", "Z", "m_pole", "cut", "wells", "precision"};

void doubts_print(Doubts doubts, Text *cell)
{
    if (!doubts)
        text_printf(cell, "none");
    const char *separator = "";
    for (int bit = 0; bit < LENGTH(names); bit++)
        if (doubts & (1 << bit)) {
            text_printf(cell, "%s%s", separator, names[bit]);
            separator = "+";
        }
}

static Doubts doubt_named(const char *name)
{
    for (int bit = 0; bit < LENGTH(names); bit++)
        if (!strcmp(name, names[bit]))
            return (Doubts)(1 << bit);
    return *name && strcmp(name, "none") != 0 && strcmp(name, "nan") != 0 ? DOUBT_RESULTS : 0;
}

Doubts doubts_parse(const char *cell)
{
    SCOPED char *copy = copy_string(cell);
    Doubts doubts = 0;
    for (char *rest = copy; rest;)
        doubts |= doubt_named(strsep(&rest, "+"));
    return doubts;
}
