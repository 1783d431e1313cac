/* Arithmetic on the columns of a table's row: + - * / ^, brackets, sqrt, log, exp and abs. N and V
 * are the longest extent and the volume of its size. */
#pragma once

#include "base/estimate.h"
#include "io/tables/table_reader.h"

/* The error is from the columns' own, taken as independent; nan if none has one. A column's whole
 * name is never read as a formula. */
bool expression_evaluate(TableReader *table, const char *text, Estimate *result);

bool expression_mentions(const char *text, const char *name);

/* Whether a name stands for the extent or the volume. */
bool expression_is_of_size(const char *name);
