#include "io/tables/carried.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lattice/columns.h"
#include "lattice/label.h"

static void append_key(const Ensemble *ensemble, Text *line)
{
    Theory standard = ensemble->theory;
    standard.convention = CONVENTION_STANDARD;
    text_printf(line, CARRIED_KEY " %s; ", theory_label(&standard).text);
    if (isnan(ensemble->source))
        return;
    Label rest = {""};
    label_add(&rest, "source", "=", ensemble->source);
    label_add(&rest, "constraint", "=", ensemble_get(ensemble, PARAMETER_CONSTRAINT));
    text_printf(line, "%s;", rest.text);
}

void carried_write_note(const Ensemble *ensemble, const TableRow *columns, Text *line)
{
    append_key(ensemble, line);
    for (RowCell cell = {0}; row_next(columns, &cell);) {
        text_printf(line, " %.*s=", (int)cell.name.length, cell.name.text);
        for (const char *c = cell.value.text; c < cell.value.text + cell.value.length; c++)
            text_printf(line, (unsigned char)*c <= ' ' || strchr("%=", *c) ? "%%%02X" : "%c",
                        (unsigned char)*c);
    }
    text_printf(line, "\n");
}

static void unescape(char *text)
{
    for (const char *from = text; (*text = *from); text++, from++) {
        char digits[3] = "", *end = digits;
        const long code = *from == '%' ? strtol(strncat(digits, from + 1, 2), &end, 16) : 0;
        if (end == digits + 2 && code >= ' ') {
            *text = (char)code;
            from += 2;
        }
    }
}

/* `line` goes on from the theory's name. */
static TableRow parse_columns(const char *line)
{
    SCOPED char *copy = copy_part(line, strcspn(line, "\n"));
    char *rest = copy;
    TableRow columns = {0};
    strsep(&rest, ";");
    for (char *word; (word = strsep(&rest, " \t"));) {
        char *const mark = strrchr(word, '=');
        if (!mark || mark == word)
            continue;
        *mark = '\0';
        unescape(mark + 1);
        row_put(&columns, word, mark + 1);
    }
    return columns;
}

static TableRow common_columns(const TableRow *a, const TableRow *b)
{
    TableRow common = {0};
    for (RowCell cell = {0}; row_next(a, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length);
        SCOPED char *own = row_cell(a, name);
        SCOPED char *other = row_cell(b, name);
        if (other && !strcmp(own, other))
            row_put(&common, name, own);
    }
    return common;
}

TableRow carried_find(const char *comments, const Ensemble *ensemble)
{
    TableRow found = {0};
    if (!strstr(comments, CARRIED_KEY " "))
        return found;
    CLEANUP(text_free) Text key = {0};
    append_key(ensemble, &key);
    const size_t of_theory = strcspn(key.data, ";") + 1;
    bool is_first = true;
    for (const char *line = comments; (line = strstr(line, key.data)); line++, is_first = false) {
        CLEANUP(row_free) TableRow own = parse_columns(line + of_theory);
        const TableRow common = common_columns(is_first ? &own : &found, &own);
        row_free(&found);
        found = common;
    }
    return found;
}

/* The continuum's labels are carried for later stages to read, and so is the error of a label. */
void carried_note_name(const TableRow *row, Text *as_given, const char *name)
{
    const ColumnMeaning meaning = column_meaning_in_any_case(name);
    if (!meaning.info || !row_can_have(row, meaning.info) || (meaning.info->role & ROLES_CARRIED) ||
        (meaning.part == PART_ERROR && (meaning.info->role & ROLES_OF_LABELS)))
        return;
    SCOPED char *listed = copy_string(text_string(as_given));
    for (char *rest = listed; rest;)
        if (name_is_part_of(name, strsep(&rest, AS_GIVEN_SEPARATOR)))
            return;
    text_printf(as_given, "%s%s", as_given->length ? AS_GIVEN_SEPARATOR : "", name);
}

/* Rows of configurations have no as_given, so every name that is read there counts as taken. */
static bool is_taken(const TableRow *row, const char *name, bool is_configuration)
{
    const Role role = column_role(column_meaning(name));
    return row_reserves(row, name) || (is_configuration && (role & (ROLE_OBSERVABLE | ROLE_RUN)));
}

void carried_append(TableRow *row, const TableRow *columns, Text *as_given)
{
    const bool is_configuration = row_has(row, "traj");
    CLEANUP(text_free) Text last_renamed = {0};
    for (RowCell cell = {0}; row_next(columns, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length);
        SCOPED char *value = copy_part(cell.value.text, cell.value.length);
        /* An error goes with its value. */
        bool must_rename = last_renamed.length && name_is_part_of(name, last_renamed.data);
        CLEANUP(text_free) Text new_name = {0};
        text_printf(&new_name, "%s", name);
        for (; must_rename || is_taken(row, new_name.data, is_configuration); must_rename = false) {
            SCOPED char *old_name = copy_string(new_name.data);
            text_clear(&new_name);
            text_printf(&new_name, GIVEN_PREFIX "%s", old_name);
            text_clear(&last_renamed);
            text_printf(&last_renamed, "%s", name);
        }
        row_put(row, new_name.data, value);
        if (!is_configuration)
            carried_note_name(row, as_given, new_name.data);
    }
}

bool comment_is_worth_keeping(const Text *comments, const char *line)
{
    enum { MOST_BYTES = 1 << 16 };
    const bool is_carried = !strncmp(line, CARRIED_KEY " ", strlen(CARRIED_KEY " "));
    return (comments->length <= MOST_BYTES || is_carried) && !text_has_line(comments, line);
}
