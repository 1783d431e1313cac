/* plot-table's formulas, on a row that has every kind of column. */
#include <string.h>

#include "base/memory.h"
#include "drive/expression.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char rows[] = "size x x_err y word\n4x6 2 0.1 nan none\n";
    SCOPED char *formula = memcpy(allocate(size + 1, 1), data, size);
    CLEANUP(table_reader_close) TableReader table;
    table_reader_open(&table, as_file((const uint8_t *)rows, strlen(rows)), NULL);
    if (!table_next(&table))
        __builtin_trap();
    Estimate result;
    if (expression_evaluate(&table, formula, &result) && result.error < 0)
        __builtin_trap();
    return 0;
}
