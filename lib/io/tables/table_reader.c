/* Sorts lines into comments, titles, headers and rows. */
#include "io/tables/table_reader.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "io/tables/line_kinds.h"
#include "io/tables/table_aliases.h"
#include "io/tables/table_names.h"
#include "io/tables/table_roles.h"

void table_reader_open(TableReader *table, FileList files, const TableOptions *options)
{
    *table = (TableReader){.lines.input.files = files,
                           .options = options ? *options : (TableOptions){.header_line = -1}};
}

void table_reader_close(TableReader *table)
{
    lines_close(&table->lines);
    header_free(&table->header);
    cells_free(&table->row);
    notes_close(&table->notes);
    text_free(&table->provenance);
    text_free(&table->upper.text);
    text_free(&table->names.text);
    text_free(&table->comments);
    text_free(&table->size);
    text_free(&table->last_given);
    text_free(&table->last_chosen);
    for (Key key = 0; key < KEY_SEED; key++)
        text_free(&table->last_cell[key]);
}

static void forget_names(TableReader *table)
{
    text_clear(&table->upper.text);
    text_clear(&table->names.text);
}

static bool adopt_header(TableReader *table, const TableHeader *header, bool has_names)
{
    header_free(&table->header);
    table->header = *header;
    table->new_header = true;
    table->has_names = has_names;
    return header_add_aliases(&table->header, &table->options, &table->lines) &&
           header_check(&table->header, &table->lines);
}

/* A line with no numbers, or the units under one. True if the line was that. */
static bool take_words(TableReader *table, const char *line, WordCount count)
{
    if (count.values > 0 && !(table->names.text.length && line_is_units(line)))
        return false;
    const bool is_settled = table->options.header_line >= 0 && !table->header.count;
    if (count.words > 0 && !is_settled && !line_is_rule(line))
        names_add_line(table, line);
    return true;
}

/* Sets the header, if there is a new one, for a line that is a row. */
static bool settle_header(TableReader *table, const char *line, WordCount count, TableHeader header)
{
    /* Words amid the preamble need not be names. */
    const bool under_names =
        table->names.text.length && table->names.number > table->preamble.last_line;
    names_from_comments(table, line, &header);
    forget_names(table);
    if (header.count)
        return adopt_header(table, &header, true);
    if (under_names)
        return table_fail(table,
                          "the row does not match the column names on line %ld; " HEADER_ADVICE,
                          table->names.number);
    if (table->header.count)
        return true;
    if (count.values < count.words)
        return table_fail(table, "a line of column names is needed above the first row");
    return header_from_numbers(&header, line, &table->lines) && adopt_header(table, &header, false);
}

/* Decides on a line that is not plainly the next row. True if it is a row, with a header set. */
static bool classify(TableReader *table, const char *line)
{
    const WordCount count = line_count_words(line);
    if (take_words(table, line, count))
        return false;
    const bool under_names = table->names.text.length > 0,
               is_wordy = 2 * count.values <= count.words;
    const bool in_preamble = table->lines.number <= table->preamble.last_line;
    TableHeader header = {0};
    if (under_names)
        names_from_lines(table, line, &header);
    const bool is_title = !header.count && is_wordy && (under_names || !table->header.count);
    if (!is_title && !in_preamble)
        return settle_header(table, line, count, header);
    if (!is_title)
        note_remark(&table->notes,
                    "%s:%ld: '%.40s' is taken for a preamble, and skipped; " HEADER_ADVICE,
                    table->lines.input.name, table->lines.number, line);
    header_free(&header);
    return false;
}

static bool split_row(TableReader *table, char *line, size_t length)
{
    Cells *const row = &table->row;
    cells_split(row, line, length, table->header.separator);
    if (row->count < table->header.cells || row->filled > table->header.cells)
        return table_fail(table, "the row has %d cells where the header has %d", row->filled,
                          table->header.cells);
    if (table->header.size_axes)
        header_compose_size(&table->header, row, &table->size);
    return table_update_roles(table);
}

/* Returns what follows the tag of a log's rows, or NULL if the line has another. */
static char *after_tag(TableReader *table, char *line)
{
    const char *const tag = table->preamble.tag;
    char *const start = line + strspn(line, " \t"), *const end = start + strcspn(start, " \t,;|");
    if (!strncmp(start, tag, strlen(tag)) && end == start + strlen(tag))
        return end + (*end != '\0');
    if (!table->header.count || !*start)
        return line;
    lines_report(&table->lines, "earlier rows start with '%s'; keep one kind of line, with grep",
                 tag);
    return NULL;
}

/* Deals with the lines down to the one that --header names. */
static bool take_given_header(TableReader *table, const char *line)
{
    if (table->lines.number == table->options.header_line)
        names_add_line(table, line_comment(line) ? line_comment(line) : line);
    return table->lines.number <= table->options.header_line;
}

static bool take_comment(TableReader *table, const char *line)
{
    const char *const comment = line_comment(line);
    if (comment && strstr(line, TABLE_INCOMPLETE))
        lines_report(&table->lines, "the table is incomplete: the tool that wrote it failed");
    if (comment)
        names_add_comment(table, comment);
    return comment;
}

static bool read_line(TableReader *table, char *line)
{
    char *end = line + table->lines.length;
    if (take_given_header(table, line) ||
        (!isdigit((unsigned char)*line) && take_comment(table, line)))
        return false;
    if (memchr(line, '#', (size_t)(end - line)))
        *(end = line + line_length_before_comment(line)) = '\0';
    if (*table->preamble.tag && !(line = after_tag(table, line)))
        return false;
    const char *const start = *line > '#' ? line : line + strspn(line, " \t\"");
    const bool plainly_a_row =
        table->header.count && !table->names.text.length && !table->comments.length &&
        (isdigit((unsigned char)*start) || (*start == '-' && start[1] != '-') || *start == '#');
    if (!plainly_a_row || table->header.has_joined_errors)
        end = line + cells_join_errors(line);
    return (plainly_a_row || classify(table, line)) && split_row(table, line, (size_t)(end - line));
}

static void find_preamble(TableReader *table)
{
    const bool has_names = table->options.header_line > 0;
    table->preamble = has_names ? (Preamble){0} : preamble_find(lines_head(&table->lines));
}

static bool start_file(TableReader *table)
{
    if (!lines_next_file(&table->lines))
        return false;
    find_preamble(table);
    return true;
}

void table_reader_borrow(TableReader *table, int descriptor, const char *name)
{
    table_reader_open(table, (FileList){0}, NULL);
    input_borrow(&table->lines.input, descriptor, name);
    if (lines_start_file(&table->lines))
        find_preamble(table);
}

static void finish_file(TableReader *table)
{
    names_from_comments(table, NULL, &(TableHeader){0});
    if (table->ambiguous_line && table->mark != MARK_COMMA) {
        table->lines.number = table->ambiguous_line;
        lines_report(&table->lines, "a comma here may mark decimals or thousands; write numbers "
                                    "with a decimal point and no grouping");
    } else if (table->names.text.length && table->header.count) {
        warning("%s:%ld: '%.40s' has no number and no row below it, and is ignored",
                table->lines.input.name, table->names.number, table->names.text.data);
    } else if (!table->header.count) {
        table->lines.input.failed = true;
        report("%s: there are no rows of numbers", table->lines.input.name);
    }
    header_free(&table->header);
    forget_names(table);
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
    if (!table->lines.input.is_open && !start_file(table))
        return false;
    while (!table_failed(table)) {
        char *const line = lines_next(&table->lines);
        if (line && read_line(table, line))
            return true;
        if (line || table_failed(table))
            continue;
        finish_file(table);
        if (!start_file(table))
            break;
    }
    return false;
}
