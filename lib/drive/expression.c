#include "drive/expression.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

enum { MAX_INPUTS = 16, MAX_LENGTH = 400 };
#define SYMBOLS " +-*/^(),"
#define SMALL_SHIFT 1e-3 /* of an error */

/* A failure has been reported if the table has failed. */
typedef struct {
    TableReader *table;
    const char *at;
    int shifted; /* the column that is moved by a small part of its error, or -1 */
    int inputs, input[MAX_INPUTS]; /* the columns met so far that have errors */
} Parser;

static bool takes(Parser *parser, char symbol)
{
    parser->at += strspn(parser->at, " ");
    const bool found = *parser->at == symbol;
    parser->at += found;
    return found;
}

static double of_size(TableReader *table, bool volume)
{
    Lattice lattice;
    if (!table_require(table, "size", "N and V need it"))
        return NAN;
    if (lattice_parse(table_cell(table, table_find(table, "size")), &lattice))
        return NAN;
    return volume ? (double)lattice.sites : lattice_longest_extent(&lattice);
}

bool expression_is_of_size(const char *name)
{
    return !strcmp(name, "N") || !strcmp(name, "V") ||
           column_role(column_meaning(name)) == ROLE_EXTENT;
}

static double of_column(Parser *parser, const char *name)
{
    TableReader *const table = parser->table;
    const int column = header_find(&table->header, name);
    const bool is_own = column >= 0 && !strcmp(table->header.columns[column].name, name);
    if (!is_own && expression_is_of_size(name) && (column < 0 || table_find(table, "size") >= 0))
        return of_size(table, tolower(*name) == 'v');
    double value, error = NAN;
    if (table_find_named(table, name) < 0 || !table_number(table, column, &value) ||
        !table_number(table, table_find_error(table, column), &error))
        return NAN;
    int known = 0;
    while (known < parser->inputs && parser->input[known] != column)
        known++;
    if (isfinite(error) && known == parser->inputs && known < MAX_INPUTS)
        parser->input[parser->inputs++] = column;
    return column == parser->shifted ? value + SMALL_SHIFT * error : value;
}

/* NOLINTBEGIN(misc-no-recursion): the grammar is recursive, and the text short */
static double sum(Parser *parser);

static double bracket(Parser *parser)
{
    const double value = sum(parser);
    if (!takes(parser, ')'))
        parser->at = ","; /* which nothing takes */
    return value;
}

static double atom(Parser *parser)
{
    static const struct {
        const char *name;
        double (*apply)(double);
    } functions[] = {{"sqrt", sqrt}, {"log", log}, {"exp", exp}, {"abs", fabs}};
    if (takes(parser, '('))
        return bracket(parser);
    if (isdigit((unsigned char)*parser->at) || *parser->at == '.')
        return strtod(parser->at, (char **)&parser->at);
    char name[MAX_LENGTH];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(parser->at, SYMBOLS), parser->at);
    parser->at = *name ? parser->at + strlen(name) : ",";
    for (int i = 0; i < LENGTH(functions); i++)
        if (!strcmp(name, functions[i].name) && takes(parser, '('))
            return functions[i].apply(bracket(parser));
    return *name && !table_failed(parser->table) ? of_column(parser, name) : NAN;
}

static double power(Parser *parser)
{
    if (takes(parser, '-'))
        return -power(parser);
    const double base = atom(parser);
    return takes(parser, '^') ? pow(base, power(parser)) : base;
}

static double product(Parser *parser)
{
    for (double value = power(parser);;)
        if (takes(parser, '*'))
            value *= power(parser);
        else if (takes(parser, '/'))
            value /= power(parser);
        else
            return value;
}

static double sum(Parser *parser)
{
    for (double value = product(parser);;)
        if (takes(parser, '+'))
            value += product(parser);
        else if (takes(parser, '-'))
            value -= product(parser);
        else
            return value;
}
/* NOLINTEND(misc-no-recursion) */

static double evaluate(Parser *parser, const char *text)
{
    const bool is_name = header_find(&parser->table->header, text) >= 0;
    parser->at = is_name ? "" : text;
    return is_name ? of_column(parser, text) : sum(parser);
}

bool expression_evaluate(TableReader *table, const char *text, Estimate *result)
{
    if (strlen(text) > MAX_LENGTH)
        return fail("a formula may have at most %d characters", MAX_LENGTH);
    Parser parser = {table, .shifted = -1};
    *result = (Estimate){evaluate(&parser, text), NAN};
    if (table_failed(table))
        return false;
    if (*parser.at)
        return table_fail(table, "'%s' is neither a column nor a formula such as xi/N", text);
    for (int i = 0; i < parser.inputs; i++) {
        parser.shifted = parser.input[i];
        const double change = (evaluate(&parser, text) - result->value) / SMALL_SHIFT;
        result->error = hypot(i ? result->error : 0, change);
    }
    return true;
}

bool expression_mentions(const char *text, const char *name)
{
    for (size_t length; *(text += strspn(text, SYMBOLS)); text += length) {
        length = strcspn(text, SYMBOLS);
        if (length == strlen(name) && !strncasecmp(text, name, length))
            return true;
    }
    return false;
}
