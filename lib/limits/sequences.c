/* Rows are split by one set of labels after another. Labels that change from each place on the
 * abscissa to the next split nothing: the rows then follow a line, such as one of constant physics.
 */
#include "limits/sequences.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "drive/expression.h"
#include "io/tables/groups.h"

enum { FEWEST_ROWS = 3 }; /* for the usual forms of a limit */

typedef struct {
    const SequenceOptions *options;
    Notes *notes;
} Splitter;

/* Whether a sequence stays whole, though its rows fall into these parts. */
typedef bool StaysWhole(const Splitter *splitter, Sequence *whole, const Groups *parts);

static double place_of(const Sequence *sequence, size_t row)
{
    return sequence->rows[row]->abscissa.value;
}

static bool never(const Splitter *splitter, Sequence *whole, const Groups *parts)
{
    (void)splitter, (void)whole, (void)parts;
    return false;
}

static bool is_line(const Splitter *splitter, Sequence *whole, const Groups *parts)
{
    (void)splitter;
    for (const Group *part = parts->items; part < parts->items + parts->count; part++)
        if (place_of(whole, part->members[0]) != place_of(whole, part->members[part->count - 1]))
            return false;
    return place_of(whole, 0) != place_of(whole, whole->count - 1);
}

/* The first coupling that changes, which is usually the mass, rises or falls all along a line. */
static bool changes_steadily(const Sequence *whole, const Groups *parts)
{
    const LabelCell *cell = whole->labels.cells;
    const LabelCell *const end = cell + whole->labels.count;
    while (cell < end && !(cell->is_disputed && (cell->role & ROLES_OF_COUPLINGS)))
        cell++;
    size_t rises = 0, falls = 0;
    for (size_t i = 1; i < parts->count && cell < end; i++) {
        const double step = labels_number(&parts->items[i].labels, cell->name) -
                            labels_number(&parts->items[i - 1].labels, cell->name);
        rises += step > 0;
        falls += step < 0;
    }
    return rises == parts->count - 1 || falls == parts->count - 1;
}

/* A limit against an abscissa of the user's, such as the spacing, is expected to follow a line. */
static bool is_line_of_couplings(const Splitter *splitter, Sequence *whole, const Groups *parts)
{
    const SequenceOptions *const options = splitter->options;
    if (!is_line(splitter, whole, parts))
        return false;
    if (options->against && !options->is_scan)
        return true;
    if (!changes_steadily(whole, parts) || (!options->is_scan && parts->count < FEWEST_ROWS))
        return false;
    if (options->is_scan)
        note_warning(splitter->notes,
                     "%s: other couplings change along the scan, so its rows are taken for one "
                     "line; for rows of reweight --convention kappa, give --against kappa",
                     sequence_label(whole).text);
    else
        note_warning(splitter->notes,
                     "the mass changes steadily with the size, so the rows are taken for a line of "
                     "constant physics; if they are one, say so with --against N");
    return true;
}

/* auto-ep may choose another method on each lattice. Methods are mixed if no two have a row at the
 * same place, and one of them has too few rows to stand alone. */
static bool mixes_methods(const Splitter *splitter, Sequence *whole, const Groups *parts)
{
    (void)splitter;
    SCOPED size_t *part_of = allocate(whole->count, sizeof *part_of);
    bool is_needed = false;
    for (size_t part = 0; part < parts->count; part++) {
        is_needed = is_needed || parts->items[part].count < FEWEST_ROWS;
        for (size_t i = 0; i < parts->items[part].count; i++)
            part_of[parts->items[part].members[i]] = part;
    }
    for (size_t row = 1; row < whole->count; row++)
        if (place_of(whole, row) == place_of(whole, row - 1) && part_of[row] != part_of[row - 1])
            return false;
    if (is_needed)
        labels_set(&whole->labels, "method", "mixed");
    return is_needed;
}

static void add_sequence(Sequences *sequences, Sequence sequence)
{
    sequences->items = grow(sequences->items, sequences->count, sizeof sequence);
    sequences->items[sequences->count++] = sequence;
}

/* It takes the group's labels. */
static Sequence part_of_sequence(const Sequence *whole, Group *part)
{
    const Sequence sequence = {allocate(part->count, sizeof(SequenceRow *)), part->count,
                               part->labels};
    part->labels = (RowLabels){0};
    for (size_t i = 0; i < part->count; i++)
        sequence.rows[i] = whole->rows[part->members[i]];
    return sequence;
}

static void split_all(const Splitter *splitter, Sequences *sequences, Role roles,
                      StaysWhole *stays_whole)
{
    SCOPED Sequence *wholes = sequences->items;
    const size_t count = sequences->count;
    sequences->items = NULL;
    sequences->count = 0;
    for (Sequence *whole = wholes; whole < wholes + count; whole++) {
        CLEANUP(groups_free) Groups parts = {.roles = roles};
        for (size_t row = 0; row < whole->count; row++)
            groups_add(&parts, &whole->rows[row]->labels, row);
        if (parts.count > 1 && stays_whole(splitter, whole, &parts)) {
            add_sequence(sequences, *whole);
            continue;
        }
        for (size_t part = 0; part < parts.count; part++)
            add_sequence(sequences, part_of_sequence(whole, &parts.items[part]));
        labels_free(&whole->labels);
        free(whole->rows);
    }
}

static int compare_numbers(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_rows(const void *first, const void *second)
{
    const SequenceRow *const a = *(SequenceRow *const *)first, *const b =
                                                                   *(SequenceRow *const *)second;
    const int order = compare_numbers(a->abscissa.value, b->abscissa.value);
    return order ? order : compare_numbers(a->values->value, b->values->value);
}

static int compare_sequences(const void *first, const void *second)
{
    const Sequence *const a = first, *const b = second;
    const Lattice *const ours = &a->rows[0]->lattice, *const theirs = &b->rows[0]->lattice;
    int order = ours->dimensions - theirs->dimensions;
    if (!order)
        order = labels_compare(&a->labels, &b->labels, ROLE_KIND | ROLE_METHOD);
    if (!order)
        order =
            labels_compare(&a->labels, &b->labels, ROLES_OF_LABELS & ~(ROLE_SIZE | ROLE_LENGTH));
    if (!order)
        order = compare_numbers((double)ours->sites, (double)theirs->sites);
    return order ? order : labels_compare(&a->labels, &b->labels, ROLE_SIZE);
}

static int compare_strings(const void *first, const void *second)
{
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

/* A measurement has a new value in each row, and a label has not. */
static bool each_value_recurs(const Sequence *sequence, const char *name)
{
    SCOPED const char **values = allocate(sequence->count, sizeof *values);
    for (size_t row = 0; row < sequence->count; row++) {
        const LabelCell *const cell = labels_find(&sequence->rows[row]->labels, name);
        values[row] = cell ? cell->value : "";
    }
    qsort(values, sequence->count, sizeof *values, compare_strings);
    for (size_t i = 0; i < sequence->count; i++)
        if (!(i > 0 && !strcmp(values[i], values[i - 1])) &&
            !(i + 1 < sequence->count && !strcmp(values[i], values[i + 1])))
            return false;
    return true;
}

static void warn_of_users_labels(const Splitter *splitter, const Sequence *sequence)
{
    const char *const against = splitter->options->against;
    const RowLabels *const labels = &sequence->labels;
    for (const LabelCell *cell = labels->cells; cell < labels->cells + labels->count; cell++)
        if (cell->is_disputed && cell->role == ROLE_GIVEN &&
            column_meaning(cell->name).part == PART_VALUE &&
            !(against && expression_mentions(against, cell->name)) &&
            each_value_recurs(sequence, cell->name))
            note_warning(splitter->notes,
                         "rows that differ in '%s' are taken together; if it tells theories apart, "
                         "give --by %s",
                         cell->name, cell->name);
}

void sequences_form(Sequences *sequences, const SequenceOptions *options, Notes *notes)
{
    const Sequence all = {allocate(sequences->row_count, sizeof(SequenceRow *)),
                          .count = sequences->row_count};
    for (size_t row = 0; row < all.count; row++)
        all.rows[row] = &sequences->rows[row];
    qsort(all.rows, all.count, sizeof(SequenceRow *), compare_rows);
    add_sequence(sequences, all);
    const Splitter splitter = {options, notes};
    split_all(&splitter, sequences,
              ROLE_KIND | ROLE_COMPONENTS | ROLE_CHOSEN | (options->is_scan ? ROLE_SIZE : 0),
              never);
    split_all(&splitter, sequences, ROLE_CONTINUUM, is_line);
    split_all(&splitter, sequences, ROLES_OF_COUPLINGS, is_line_of_couplings);
    split_all(&splitter, sequences, ROLE_SPACING, is_line);
    split_all(&splitter, sequences, ROLE_PLACE, is_line);
    split_all(&splitter, sequences, ROLE_METHOD, mixes_methods);
    if (!sequences->items)
        return;
    qsort(sequences->items, sequences->count, sizeof(Sequence), compare_sequences);
    for (size_t i = 0; i < sequences->count; i++)
        warn_of_users_labels(&splitter, &sequences->items[i]);
}

Label sequence_label(const Sequence *sequence)
{
    CLEANUP(text_free) Text words = {0};
    labels_describe(&sequence->labels, ROLES_OF_LABELS, &words);
    Label label;
    snprintf(label.text, sizeof label.text, "%s", words.length ? words.data : "all rows");
    return label;
}
