#include "io/tables/table_names.h"

#include <string.h>

#include "base/memory.h"
#include "io/tables/carried.h"
#include "io/tables/line_kinds.h"

enum { MAX_COMMENT_BYTES = 1 << 16 };

void names_add_line(TableReader *table, const char *line)
{
    const NumberedLine older = table->upper;
    table->upper = table->names;
    table->names = (NumberedLine){older.text, table->lines.number};
    text_clear(&table->names.text);
    text_printf(&table->names.text, "%s", line);
}

void names_add_comment(TableReader *table, const char *comment)
{
    if (table->comments.length > MAX_COMMENT_BYTES)
        text_clear(&table->comments);
    text_printf(&table->comments, "%s\n", comment);
}

/* If two lines of words both fit the row, they are a title and the names, or the names and their
 * units. */
void names_from_lines(TableReader *table, const char *row, TableHeader *header)
{
    const NumberedLine *const upper = &table->upper, *const lower = &table->names;
    CLEANUP(header_free) TableHeader rival = {0};
    const bool upper_fits =
        upper->text.length && header_from_names(&rival, upper->text.data, false, row);
    const bool has_units = upper_fits && line_is_units(lower->text.data);
    if (!header_from_names(header, (has_units ? upper : lower)->text.data, false, row))
        return;
    if (upper_fits && upper->number + 1 == lower->number && !table->header.count)
        note_remark(&table->notes,
                    "%s: the names are taken from line %ld, and line %ld for %s; " HEADER_ADVICE,
                    table->lines.input.name, (has_units ? upper : lower)->number,
                    (has_units ? lower : upper)->number, has_units ? "units" : "a title");
}

/* Amid rows, a comment is a new header only if most of its words are the names in use. */
static bool may_replace(const TableHeader *old, const TableHeader *candidate)
{
    int shared = 0;
    for (int i = 0; i < candidate->count; i++)
        shared += header_find(old, candidate->columns[i].name) >= 0;
    return !old->count || 2 * shared > candidate->count;
}

static bool has_keys(const TableReader *table, const TableHeader *header)
{
    for (Key key = 0; key < KEYS; key++)
        if (table_key_column(table, header, key) >= 0)
            return true;
    return false;
}

/* "Markov chain" fits two columns, but the second does not count chains. */
static bool suits_row(const TableReader *table, const TableHeader *header, const char *row)
{
    SCOPED char *copy = copy_string(row);
    CLEANUP(cells_free) Cells cells = {0};
    cells_split(&cells, copy, strlen(copy), header->separator);
    for (Key key = KEY_SEED; key <= KEY_CHAIN; key++) {
        const int column = table_key_column(table, header, key);
        double value = 0, error;
        if (column >= 0)
            cell_number(cells.text[header->columns[column].cell], &value, &error);
        if (value != floor(value))
            return false;
    }
    return true;
}

static bool gives_names(const TableReader *table, const char *comment, const char *row,
                        TableHeader *header)
{
    return header_from_names(header, comment, true, row) && may_replace(&table->header, header) &&
           !line_is_prose(comment) && suits_row(table, header, row);
}

static void keep_provenance(TableReader *table, const char *comment)
{
    if (*comment && comment_is_worth_keeping(&table->provenance, comment))
        text_printf(&table->provenance, "%s\n", comment);
}

/* Of several comments that fit, the last one counts. Names alone do no harm, but a choice between
 * them or a special meaning is stated. */
void names_from_comments(TableReader *table, const char *row, TableHeader *header)
{
    const bool wanted = row && !header->count && table->options.header_line < 0;
    const char *chosen = NULL;
    int candidates = 0;
    char *rest = table->comments.length ? table->comments.data : NULL;
    for (const char *comment; (comment = strsep(&rest, "\n"));) {
        TableHeader candidate = {0};
        const bool fits = wanted && gives_names(table, comment, row, &candidate);
        candidates += fits;
        if (fits && !(chosen && line_is_units(comment))) {
            header_free(header);
            *header = candidate;
            chosen = comment;
        } else {
            header_free(&candidate);
            keep_provenance(table, comment);
        }
    }
    if (chosen && !table->header.count && (candidates > 1 || has_keys(table, header)))
        note_remark(&table->notes,
                    "%s: the names are taken from the comment '%.60s'; " HEADER_ADVICE,
                    table->lines.input.name, chosen);
    text_clear(&table->comments);
}
