/* Sorts lines into comments, titles, headers and rows. */
#include "io/table_reader.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"

enum { MAX_COMMENT_BYTES = 1 << 16 };

void table_reader_open(TableReader *table, FileList files)
{
    *table = (TableReader){.lines.input.files = files};
}

void table_reader_close(TableReader *table)
{
    lines_close(&table->lines);
    header_free(&table->header);
    cells_free(&table->row);
    text_free(&table->provenance);
    text_free(&table->names);
    text_free(&table->comments);
}

bool table_failed(const TableReader *table)
{
    return table->lines.input.failed;
}

static void keep_comment(TableReader *table, const char *line)
{
    if (!strncmp(line, TABLE_INCOMPLETE, strlen(TABLE_INCOMPLETE)))
        lines_report(&table->lines, "the table is incomplete: the tool that wrote it failed");
    if (table->comments.length > MAX_COMMENT_BYTES)
        text_clear(&table->comments);
    text_printf(&table->comments, "%s\n", line + strspn(line, "#\" \t"));
}

static void keep_provenance(TableReader *table, const char *comment)
{
    if (*comment && table->provenance.length < MAX_COMMENT_BYTES &&
        !text_has_line(&table->provenance, comment))
        text_printf(&table->provenance, "%s\n", comment);
}

static bool adopt_header(TableReader *table, const TableHeader *header)
{
    static const char *const key_names[KEYS] = {"size",       "m2",   "lambda", "source",
                                                "constraint", "seed", "chain",  "traj"};
    header_free(&table->header);
    table->header = *header;
    table->new_header = true;
    for (int key = 0; key < KEYS; key++)
        table->key[key] = header_find(header, key_names[key]);
    return header_check(header, &table->lines);
}

/* Amid rows, a comment is a new header only if most of its words are the names in use. */
static bool may_replace(const TableHeader *old, const TableHeader *candidate)
{
    int shared = 0;
    for (int i = 0; i < candidate->count; i++)
        shared += header_find(old, candidate->columns[i].name) >= 0;
    return !old->count || 2 * shared > candidate->count;
}

/* Files the comments above a row as provenance, but for one that may serve as its header. */
static void digest_comments(TableReader *table, const char *row, TableHeader *header)
{
    const bool wanted = row && !header->count;
    char *rest = table->comments.length ? table->comments.data : NULL;
    for (const char *comment; (comment = strsep(&rest, "\n"));) {
        TableHeader candidate = {0};
        if (wanted && header_from_names(&candidate, comment, true, row) &&
            may_replace(&table->header, &candidate)) {
            header_free(header);
            *header = candidate;
        } else {
            header_free(&candidate);
            keep_provenance(table, comment);
        }
    }
    text_clear(&table->comments);
}

static void keep_names(TableReader *table, const char *line)
{
    text_clear(&table->names);
    text_printf(&table->names, "%s", line);
    table->names_line = table->lines.number;
}

/* Decides on a line that is not plainly the next row. True if it is a row, with a header set. */
static bool classify(TableReader *table, const char *line)
{
    int words, values;
    line_count_values(line, &words, &values);
    const bool under_names = table->names.length > 0;
    if (values == 0) {
        if (words > 0)
            keep_names(table, line);
        return false;
    }
    TableHeader header = {0};
    if (under_names)
        header_from_names(&header, table->names.data, false, line);
    const bool is_title =
        !header.count && 2 * values <= words && (under_names || !table->header.count);
    if (is_title)
        return false;
    digest_comments(table, line, &header);
    text_clear(&table->names);
    if (header.count)
        return adopt_header(table, &header);
    if (under_names)
        return table_fail(table, "the row does not match the column names on line %ld",
                          table->names_line);
    if (table->header.count)
        return true;
    if (values < words)
        return table_fail(table, "a line of column names is needed above the first row");
    return header_from_numbers(&header, line, &table->lines) && adopt_header(table, &header);
}

static bool split_row(TableReader *table, char *line, size_t length)
{
    Cells *const row = &table->row;
    cells_split(row, line, length, table->header.separator);
    if (row->count < table->header.cells || row->filled > table->header.cells)
        return table_fail(table, "the row has %d cells where the header has %d", row->filled,
                          table->header.cells);
    return true;
}

static bool read_line(TableReader *table, char *line)
{
    size_t length = table->lines.length;
    const char *const start = *line > '#' ? line : line + strspn(line, " \t\"");
    if (starts_comment(start)) {
        keep_comment(table, start);
        return false;
    }
    char *const comment = memchr(line, '#', length);
    if (comment && comment > line && starts_comment(comment) &&
        isspace((unsigned char)comment[-1])) {
        length = (size_t)(comment - line);
        *comment = '\0';
    }
    const bool plainly_a_row = table->header.count && !table->names.length &&
                               !table->comments.length &&
                               (isdigit((unsigned char)*start) || *start == '-' || *start == '#');
    return (plainly_a_row || classify(table, line)) && split_row(table, line, length);
}

static void finish_file(TableReader *table)
{
    digest_comments(table, NULL, &(TableHeader){0});
    if (table->ambiguous_line && table->mark != MARK_COMMA) {
        table->lines.number = table->ambiguous_line;
        lines_report(&table->lines, "a comma here may mark decimals or thousands; write numbers "
                                    "with a decimal point and no grouping");
    } else if (table->names.length && table->header.count) {
        warning("%s:%ld: '%.40s' has no number and no row below it, and is ignored",
                table->lines.input.name, table->names_line, table->names.data);
    } else if (!table->header.count) {
        table->lines.input.failed = true;
        report("%s: there are no rows of numbers", table->lines.input.name);
    }
    header_free(&table->header);
    text_clear(&table->names);
    table->mark = MARK_NONE;
    table->ambiguous_line = 0;
}

bool table_peek(TableReader *table)
{
    return table->peeked = table_next(table);
}

bool table_next(TableReader *table)
{
    if (table->peeked) {
        table->peeked = false;
        return true;
    }
    table->new_header = false;
    if (!table->lines.input.is_open && !lines_next_file(&table->lines))
        return false;
    while (!table_failed(table)) {
        char *const line = lines_next(&table->lines);
        if (line && read_line(table, line))
            return true;
        if (line || table_failed(table))
            continue;
        finish_file(table);
        if (!lines_next_file(&table->lines))
            break;
    }
    return false;
}
