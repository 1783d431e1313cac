#include "io/tables/cells.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"
#include "lattice/lattice.h"

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* The size of the blank at `text`, which may be a no-break space; 0 if there is none. */
static int blank_size(const char *text)
{
    return is_blank(*text) ? 1 : 2 * (text[0] == '\xc2' && text[1] == '\xa0');
}

/* Within quotes, a quote is written twice. Returns the new end. */
static char *undouble_quotes(char *first, const char *end)
{
    char *to = first;
    for (const char *from = first; from < end; from++) {
        *to++ = *from;
        if (*from == '"' && from + 1 < end && from[1] == '"')
            from++;
    }
    return to;
}

static char *trim(char *first, char *end)
{
    const bool is_bare =
        first<end && * first> '\'' && *first < 127 && end[-1] > '\'' && end[-1] < 127;
    if (is_bare) {
        *end = '\0';
        return first;
    }
    while (first < end && blank_size(first))
        first += blank_size(first);
    while (first < end && (is_blank(end[-1]) || (end - first > 1 && blank_size(end - 2) == 2)))
        end -= is_blank(end[-1]) ? 1 : 2;
    if (end - first >= 2 && (*first == '"' || *first == '\'') && end[-1] == *first) {
        first += 1 + strspn(first + 1, " ");
        for (end--; first < end && is_blank(end[-1]);)
            end--;
        end = undouble_quotes(first, end);
    }
    *end = '\0';
    return first;
}

static char *find_cell_end(char *cell, char *line_end, char separator)
{
    char *from = cell;
    while (*from == ' ')
        from++;
    char *closing_quote = *from == '"' ? strchr(from + 1, '"') : NULL;
    while (closing_quote && closing_quote[1] == '"')
        closing_quote = strchr(closing_quote + 2, '"');
    from = closing_quote ? closing_quote : from;
    if (separator == ' ')
        return from + strcspn(from, " \t");
    char *const end = memchr(from, separator, (size_t)(line_end - from));
    return end ? end : line_end;
}

static void make_room(Cells *cells, size_t more)
{
    if ((size_t)cells->count + more <= (size_t)cells->capacity)
        return;
    cells->capacity = 2 * cells->capacity + 16;
    cells->text = reallocate(cells->text, (size_t)cells->capacity, sizeof *cells->text);
    cells->length = reallocate(cells->length, (size_t)cells->capacity, sizeof *cells->length);
}

/* The high bit of each byte that is a blank, a quote, a control character or not ASCII. */
static uint64_t marks_in(const char *text)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t word;
    memcpy(&word, text, sizeof word);
    return (word | ~((word | 0x80 * ones) - '(' * ones)) & 0x80 * ones;
}

/* Our own rows have no such byte but their tabs, and can be searched eight bytes at a time. This
 * takes the cells up to the first that has another, and returns where that starts. */
static char *split_plain(Cells *cells, char *line, const char *line_end)
{
    enum { WORD = sizeof(uint64_t) };
    char *cell = line;
    for (char *word = line; word + WORD <= line_end && cells->count < MAX_COLUMNS - WORD;
         word += WORD) {
        make_room(cells, WORD);
        for (uint64_t marks = marks_in(word); marks; marks &= marks - 1) {
            char *const end = word + __builtin_ctzll(marks) / 8;
            if (*end != '\t' || end == cell)
                return cell;
            *end = '\0';
            cells->text[cells->count] = cell;
            cells->length[cells->count++] = (size_t)(end - cell);
            cell = end + 1;
        }
    }
    return cell;
}

void cells_split(Cells *cells, char *line, size_t length, char separator)
{
    char *const line_end = line + length;
    cells->count = 0;
    char *cell = separator == '\t' ? split_plain(cells, line, line_end) : line;
    cells->filled = cells->count;
    while (cell <= line_end && cells->count <= MAX_COLUMNS) {
        if (separator == ' ')
            cell += strspn(cell, " \t");
        make_room(cells, 1);
        char *const end = find_cell_end(cell, line_end, separator);
        cells->text[cells->count] = trim(cell, end);
        cells->length[cells->count] = strlen(cells->text[cells->count]);
        if (cells->length[cells->count++] > 0)
            cells->filled = cells->count;
        cells->rest = cell = end + 1;
    }
    if (separator == ' ')
        cells->count = cells->filled;
}

void cells_free(Cells *cells)
{
    free(cells->text);
    free(cells->length);
    *cells = (Cells){0};
}

static bool starts_with_nan(const char *text)
{
    return !strncasecmp(text + (*text == '-'), "nan", strlen("nan"));
}

/* The length of a plus-or-minus sign and the spaces after it, if a number follows; otherwise 0. */
static size_t plus_minus_size(const char *text)
{
    static const char *const signs[] = {"+-", "+/-", "\u00b1"};
    for (int i = 0; i < LENGTH(signs); i++) {
        size_t size = strlen(signs[i]);
        if (strncmp(text, signs[i], size) != 0)
            continue;
        size += strspn(text + size, " ");
        const char *const error = text + size;
        return isdigit((unsigned char)*error) || *error == '.' || starts_with_nan(error) ? size : 0;
    }
    return 0;
}

static bool is_bracketed_error(const char *text)
{
    return *text == '(' && isdigit((unsigned char)text[1]) &&
           text[1 + strspn(text + 1, "0123456789.")] == ')';
}

size_t cells_join_errors(char *line)
{
    char *to = line;
    for (const char *from = line; *from;) {
        *to++ = *from++;
        const bool ends_nan = to - line >= 3 && !strncasecmp(to - 3, "nan", 3);
        if (!isdigit((unsigned char)to[-1]) && !ends_nan)
            continue;
        const char *const next = from + strspn(from, " ");
        const size_t sign = plus_minus_size(next);
        if (sign) {
            *to++ = '+';
            *to++ = '-';
        }
        if (sign || is_bracketed_error(next))
            from = next + sign;
    }
    *to = '\0';
    return (size_t)(to - line);
}

static bool could_group_thousands(const char *number, const char *comma)
{
    number += *number == '-' || *number == '+';
    return *number != '0' && comma > number && comma - number <= 3 &&
           strspn(comma + 1, "0123456789") == 3 && comma[4] == '\0';
}

DecimalMark cell_number(const char *cell, double *value, double *error)
{
    if (!strcmp(cell, MISSING_IN_R))
        cell = "nan";
    static const char unicode_minus[] = "\xe2\x88\x92";
    char text[8 * NUMBER_SIZE];
    size_t length = 0;
    for (; *cell && length + 1 < sizeof text; length++) {
        const bool minus = !strncmp(cell, unicode_minus, strlen(unicode_minus));
        text[length] = (char)(minus ? '-' : *cell);
        cell += minus ? strlen(unicode_minus) : 1;
    }
    text[length] = '\0';
    DecimalMark mark = strchr(text, '.') ? MARK_POINT : MARK_EITHER;
    char *comma = strchr(text, ',');
    if (comma) {
        mark = could_group_thousands(text, comma) ? MARK_AMBIGUOUS : MARK_COMMA;
        *comma = '.';
    }
    if (comma && strstr(comma, "+-") && (comma = strchr(strstr(comma, "+-"), ',')))
        *comma = '.'; /* the error's own */
    *error = NAN;
    return !*cell && (number_parse(text, value) || number_parse_estimate(text, value, error))
               ? mark
               : MARK_NONE;
}

bool cell_has_error(const char *cell)
{
    double value, error;
    return strpbrk(cell, "(+") && cell_number(cell, &value, &error) != MARK_NONE &&
           (!isnan(error) || strstr(cell, "+-"));
}

bool cell_is_missing(const char *cell)
{
    return !*cell || !strcasecmp(cell, "nan") || !strcmp(cell, MISSING_IN_R);
}

bool cell_is_value(const char *cell)
{
    double value, error;
    Lattice lattice;
    return cell_number(cell, &value, &error) != MARK_NONE || !lattice_parse(cell, &lattice);
}
