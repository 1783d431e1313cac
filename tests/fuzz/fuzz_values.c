/* The parsers of single values. What parses must print, and read back equal. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "fuzz.h"
#include "io/tables/cells.h"
#include "lattice/lattice.h"
#include "sample/kernel/bias.h"

static void try_bias(const char *text)
{
    SCOPED char *copy = copy_string(text);
    Bias bias = {0}, again = {0};
    if (!bias_parse(copy, &bias))
        return;
    bias_trip_bounds(&bias);
    bias_slope(&bias, bias.height[0]);
    CLEANUP(text_free) Text printed = {0};
    bias_format(&bias, &printed);
    if (!bias_parse(printed.data, &again) || again.knots != bias.knots)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    SCOPED char *text = memcpy(allocate(size + 1, 1), data, size);
    try_bias(text);
    NumberList list = {0};
    list_parse(text, &list);
    free(list.values);
    Lattice lattice, again;
    if (!lattice_parse(text, &lattice) &&
        (lattice_parse(lattice_name(&lattice).text, &again) || !lattice_equal(&lattice, &again)))
        abort();
    double value, error, back;
    if (cell_number(text, &value, &error) == MARK_NONE || isnan(value))
        return 0;
    char printed[NUMBER_SIZE];
    number_format(printed, value);
    number_format_estimate(printed, value, error);
    if (!number_parse(number_name(value).text, &back) || back != value)
        abort();
    return 0;
}
