#include "io/tables/table.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"
#include "lattice/convention.h"

bool table_failed(const TableReader *table)
{
    return table->lines.input.failed;
}

bool table_is_data(const TableReader *table, const char *name)
{
    SCOPED char *data = copy_string(table->options.data ? table->options.data : "");
    for (char *rest = data; rest;)
        if (!strcasecmp(strsep(&rest, ","), name))
            return true;
    return false;
}

const char *table_key_name(Key key)
{
    static const char *const others[KEYS] = {"size", [KEY_SEED] = "seed", "chain", "traj",
                                             "log_weight"};
    return others[key] ? others[key] : parameter_info((Parameter)(key - KEY_PARAMETER))->name;
}

int table_key_column(const TableReader *table, const TableHeader *header, Key key)
{
    const char *const name = table_key_name(key);
    return table_is_data(table, name) ? -1 : header_find(header, name);
}

int table_find(const TableReader *table, const char *name)
{
    const int column = header_find(&table->header, name);
    if (column < 0)
        return -1;
    const Column *const found = &table->header.columns[column];
    return found->meaning.info && (found->role & ROLE_GIVEN) ? -1 : column;
}

int table_find_suffixed(const TableReader *table, const char *name, const char *suffix)
{
    CLEANUP(text_free) Text full = {0};
    text_append(&full, name, strlen(name));
    text_append(&full, suffix, strlen(suffix));
    return table_find(table, full.data);
}

static bool refuse_missing(TableReader *table, const char *name, const char *advice)
{
    Spelling spelling = spelling_of(name, strlen(name));
    for (int column = 0; column < table->header.count && !advice; column++)
        spelling_offer(&spelling, "", table->header.columns[column].name, "");
    if (!advice && !*spelling.hint)
        advice = "the table's first line lists them";
    return table_fail(table, "there is no column '%s'%s%s", name, advice ? "; " : "",
                      advice ? advice : spelling.hint);
}

bool table_require(TableReader *table, const char *name, const char *advice)
{
    return table_find(table, name) >= 0 || refuse_missing(table, name, advice);
}

int table_find_named(TableReader *table, const char *name)
{
    const int column = header_find(&table->header, name);
    if (column < 0)
        refuse_missing(table, name, NULL);
    return column;
}

int table_find_error(const TableReader *table, int column)
{
    CLEANUP(text_free) Text name = {0};
    const char *const stem = table->header.columns[column].name;
    text_append(&name, stem, strlen(stem));
    text_append(&name, "_err", strlen("_err"));
    return header_find(&table->header, name.data);
}

static const char *cell_or_nothing(const TableReader *table, const char *name)
{
    const int column = table_find(table, name);
    return column < 0 ? "" : table_cell(table, column);
}

/* The schemes of lpt2loop have other names. */
bool table_is_physical(const TableReader *table)
{
    const char *const scheme = cell_or_nothing(table, "scheme");
    return table_find(table, "scale") >= 0 && (!strcmp(scheme, "msbar") || !strcmp(scheme, "none"));
}

Convention table_convention(const TableReader *table)
{
    const char *const name = cell_or_nothing(table, "convention");
    Convention convention = CONVENTION_FLOW;
    while (convention > CONVENTION_STANDARD && strcmp(name, convention_name(convention)) != 0)
        convention--;
    return convention;
}

const char *table_cell(const TableReader *table, int column)
{
    const Column *const about = &table->header.columns[column];
    return about->kind == COLUMN_SIZE ? table->size.data : table->row.text[about->cell];
}

/* A file keeps to one decimal mark. Whether 1,500 was readable is known when the file ends. */
static bool note_mark(TableReader *table, DecimalMark mark, const char *cell)
{
    if (mark == MARK_AMBIGUOUS && !table->ambiguous_line)
        table->ambiguous_line = table->lines.number;
    if (mark != MARK_POINT && mark != MARK_COMMA)
        return true;
    if (table->mark != MARK_NONE && table->mark != mark)
        return table_fail(table, "'%.40s': decimal points and decimal commas are mixed", cell);
    table->mark = mark;
    return true;
}

/* The weights go by another name once they are read. */
static const char *users_name(const TableReader *table, int column)
{
    const TableOptions *const options = &table->options;
    const char *const weights = options->weights ? options->weights : options->log_weights;
    return weights && column == table->key[KEY_LOG_WEIGHT] ? weights
                                                           : table->header.columns[column].name;
}

/* The usual case, in which a cell is a plain and finite number. */
static inline bool read_plain(const TableReader *table, int column, double *value)
{
    const Column *const about = &table->header.columns[column];
    return table->mark == MARK_POINT && about->kind != COLUMN_ERROR && about->kind != COLUMN_SIZE &&
           number_parse_plain(table->row.text[about->cell], table->row.length[about->cell], value);
}

bool table_number(TableReader *table, int column, double *value)
{
    if (column < 0)
        return true;
    const Column *const about = &table->header.columns[column];
    const char *const cell = table_cell(table, column);
    if (table->mark == MARK_POINT && about->kind != COLUMN_ERROR && number_parse(cell, value))
        return true;
    double error;
    const DecimalMark mark = cell_number(cell, value, &error);
    if (!*cell)
        return table_fail(table, "the cell of '%s' is empty; fill it or remove the row",
                          users_name(table, column));
    if (mark == MARK_NONE)
        return table_fail(table, "'%.40s' in column '%s' is not a number", cell,
                          users_name(table, column));
    if (about->kind == COLUMN_ERROR && !cell_has_error(cell) && !isnan(*value))
        return table_fail(
            table, "'%.40s' has no error in brackets or after +-, unlike the first row", cell);
    if (about->kind == COLUMN_ERROR)
        *value = error;
    return note_mark(table, mark, cell);
}

char *table_copy_cell(TableReader *table, int column)
{
    const char *const cell = table_cell(table, column);
    double value, error;
    if (number_parse(cell, &value))
        return copy_string(cell);
    const DecimalMark mark = cell_number(cell, &value, &error);
    const bool is_list =
        (mark == MARK_COMMA || mark == MARK_AMBIGUOUS) && table->mark == MARK_POINT;
    if (mark == MARK_NONE || is_list || !strcmp(cell, MISSING_IN_R))
        return copy_string(cell);
    return table_number(table, column, &value) ? copy_string(number_name(value).text) : NULL;
}

bool table_finite(TableReader *table, int column, double *value)
{
    if (column < 0 || read_plain(table, column, value))
        return true;
    return table_number(table, column, value) &&
           (isfinite(*value) ||
            table_fail(table, "'%s' is %.40s; remove the row or mend what wrote it",
                       table->header.columns[column].name, table_cell(table, column)));
}

bool table_estimate(TableReader *table, const char *name, Estimate *estimate)
{
    return table_number(table, table_find(table, name), &estimate->value) &&
           table_number(table, table_find_suffixed(table, name, "_err"), &estimate->error);
}

bool table_lattice(TableReader *table, Lattice *lattice)
{
    if (!table_require(table, "size", "it names each row's lattice"))
        return false;
    const char *const size = table_cell(table, table_find(table, "size")), *const defect =
                                                                               lattice_parse(
                                                                                   size, lattice);
    return !defect || table_fail(table, "size '%.40s' %s", size, defect);
}

bool table_log_weight(TableReader *table, double *log_weight)
{
    const int column = table->key[KEY_LOG_WEIGHT];
    const bool is_linear = table->header.columns[column].kind == COLUMN_LOGARITHM;
    if (!table_number(table, column, log_weight))
        return false;
    *log_weight = is_linear ? log(*log_weight) : *log_weight;
    return *log_weight < INFINITY ||
           table_fail(table, "'%s' is %.40s; a weight must be finite, and not negative",
                      users_name(table, column), table_cell(table, column));
}

static bool chosen_labels_change(TableReader *table)
{
    Text chosen = {0};
    for (int column = 0; column < table->header.count; column++)
        if (table->header.columns[column].role & ROLE_CHOSEN)
            text_printf(&chosen, "%s\n", table_cell(table, column));
    const bool differs = strcmp(text_string(&chosen), text_string(&table->last_chosen)) != 0;
    text_free(&table->last_chosen);
    table->last_chosen = chosen;
    return differs;
}

unsigned table_ensemble_changes(TableReader *table)
{
    unsigned changes = 0;
    if ((table->options.by && chosen_labels_change(table)) || table->new_header)
        changes = 1U << KEYS;
    for (Key key = 0; key < KEY_SEED; key++) {
        const char *const cell = table->key[key] < 0 ? NULL : table_cell(table, table->key[key]);
        Text *const last = &table->last_cell[key];
        if (!cell || (last->data && !strcmp(cell, last->data)))
            continue;
        changes |= last->data ? 1U << key : 0;
        text_clear(last);
        text_printf(last, "%s", cell);
    }
    return changes;
}

bool table_ensemble(TableReader *table, Ensemble *ensemble)
{
    if (table_convention(table) != CONVENTION_STANDARD)
        return table_fail(table,
                          "these rows are in the %s convention, and this tool takes the standard "
                          "one; put convert-table last",
                          convention_name(table_convention(table)));
    if (table_is_physical(table))
        return table_fail(table, "these rows are in physical units already, and this tool takes "
                                 "the lattice's; put physical-units last");
    *ensemble =
        table->key[KEY_SIZE] < 0 ? ensemble_of_theory(&(Theory){.m2 = NAN, NAN}) : ensemble_usual();
    if (table->key[KEY_SIZE] >= 0 && strcmp(table_cell(table, table->key[KEY_SIZE]), "nan") != 0 &&
        !table_lattice(table, &ensemble->theory.lattice))
        return false;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
        const int column = table->key[KEY_PARAMETER + parameter];
        double value;
        /* Joining tables in pandas leaves an absent parameter empty, or nan. */
        if (column < 0 ||
            (parameter_info(parameter)->is_optional && cell_is_missing(table_cell(table, column))))
            continue;
        if (!table_finite(table, column, &value))
            return false;
        if (parameter_defect(parameter, value))
            return table_fail(table, "%s", parameter_defect(parameter, value));
        ensemble_set(ensemble, parameter, value);
    }
    return true;
}
