/* Lists of numbers on the command line. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "io/command/options.h"

static const char too_long[] = "has more than the limit of 100000 values";
static const char malformed[] = "is not a number, a list a,b,c or a range first:last:step";

static const char *append(NumberList *list, double value)
{
    if (list->count == MAX_LIST)
        return too_long;
    list->values = grow(list->values, list->count, sizeof *list->values);
    list->values[list->count++] = value + 0.0;
    return NULL;
}

/* 0:1:0.1 should hold the same 0.3 that a user would type, not 0.30000000000000004. */
static double round_to_scale(double value, double scale)
{
    if (fabs(value) < 1e-14 * scale)
        return 0;
    char text[NUMBER_SIZE];
    const int digits = 14 - (int)(floor(log10(scale)) - floor(log10(fabs(value))));
    snprintf(text, sizeof text, "%.*e", digits > 0 ? digits : 0, value);
    return strtod(text, NULL);
}

static const char *append_range(NumberList *list, double first, double last, double step)
{
    const double steps = (last - first) / step;
    if (!isfinite(steps) || !isfinite(step) || steps < 0)
        return "has a step that does not lead from first to last";
    if (steps >= MAX_LIST)
        return too_long;
    list->has_short_range = list->has_short_range || (steps > 0 && steps + 1e-9 < 1);
    const char *defect = append(list, first);
    for (int i = 1; i <= steps + 1e-9 && !defect; i++)
        defect = append(list, round_to_scale(first + i * step, fmax(fabs(first), fabs(last))));
    return defect;
}

static const char *append_item(NumberList *list, char *item)
{
    double part[3] = {0};
    int parts = 0;
    while (item)
        if (parts == 3 || !number_parse(strsep(&item, ":"), &part[parts]) || isnan(part[parts++]))
            return malformed;
    if (parts == 2)
        return malformed;
    return parts == 1 ? append(list, part[0]) : append_range(list, part[0], part[1], part[2]);
}

static int compare_numbers(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static bool has_repeat(const NumberList *list)
{
    SCOPED double *sorted = allocate(list->count, sizeof *sorted);
    memcpy(sorted, list->values, list->count * sizeof *sorted);
    qsort(sorted, list->count, sizeof *sorted, compare_numbers);
    for (size_t i = 1; i < list->count; i++)
        if (sorted[i] == sorted[i - 1])
            return true;
    return false;
}

const char *list_parse(const char *text, NumberList *list)
{
    SCOPED char *copy = copy_string(text);
    char *rest = copy;
    list->count = 0;
    list->has_short_range = false;
    do {
        const char *const defect = append_item(list, strsep(&rest, ","));
        if (defect)
            return defect;
    } while (rest);
    return has_repeat(list) ? "has the same value twice" : NULL;
}

size_t list_length(const NumberList *list)
{
    return list->count ? list->count : 1;
}

double list_value(const NumberList *list, size_t index, double otherwise)
{
    return list->count ? list->values[index] : otherwise;
}
