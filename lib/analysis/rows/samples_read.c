/* Rows are stored as they come, and put in order once all are in. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "analysis/rows/samples_check.h"
#include "base/memory.h"
#include "base/platform.h"
#include "io/tables/groups.h"
#include "lattice/label.h"
#include "stats/weights.h"

/* Where to check the grouping early, before a measurement that was taken for a label fills the
 * memory with ensembles. */
enum { MANY_ENSEMBLES = 2000 };

typedef struct {
    double traj;
    uint32_t row, line;
} Tag;

typedef struct {
    ChainKey key;
    Tag *tags;
    size_t count, capacity;
    bool out_of_order;
} ChainTags;

/* The state that reading needs for one ensemble, beside its Samples. */
typedef struct {
    ChainTags *chains; /* by file, seed and chain */
    size_t chain_count, last_chain, capacity;
} Intake;

typedef struct {
    TableReader *table;
    SampleSet *set;
    Groups groups; /* one for each ensemble */
    Intake *intakes;
    double bytes;   /* that the rows so far need, while they are put in order */
    size_t current; /* the ensemble of the last row */
    int *sources;   /* the table's column for each of its columns; NULL if not yet matched */
    Text grouping;  /* the columns that have told ensembles apart, unless they are plainly ours */
} RowLoader;

/* Gentle growth keeps the address space close to what is used. */
static size_t next_capacity(size_t capacity)
{
    return capacity + capacity / (capacity < 100000 ? 1 : 16) + 16;
}

static bool is_measured(const TableReader *table, int column)
{
    for (Key key = 0; key < KEYS; key++)
        if (table->key[key] == column) /* the weights are read as a column, and then set apart */
            return key == KEY_LOG_WEIGHT;
    const char *const name = table->header.columns[column].name;
    const char *const cell = table_cell(table, column);
    const Column *const about = &table->header.columns[column];
    if (about->has_alias || (about->role & ROLE_CHOSEN))
        return false;
    if (!*name || !*cell || cell_is_value(cell))
        return *name;
    return about->role == ROLE_OBSERVABLE || table->header.count == 1 || *cell == '#' ||
           strchr("+-.0123456789", *cell) ||
           word_is_listed(" N/A n/a na null NULL None ? ", cell, strlen(cell));
}

/* measure's columns keep our spelling, in whatever case they come. To be freed. */
static char *standard_spelling(const TableReader *table, int column)
{
    const Column *const about = &table->header.columns[column];
    char *const name = copy_string(about->name);
    if (about->role == ROLE_OBSERVABLE)
        column_respell(name);
    if (header_find(&table->header, name) == column)
        return name;
    free(name); /* the table has both spellings, and means two things by them */
    return copy_string(about->name);
}

static void add_ensemble(RowLoader *loader, const Ensemble *ensemble)
{
    const TableReader *const table = loader->table;
    SampleSet *const set = loader->set;
    set->items = grow(set->items, set->count, sizeof *set->items);
    loader->intakes = grow(loader->intakes, set->count, sizeof *loader->intakes);
    loader->intakes[set->count] = (Intake){0};
    Samples *const samples = &set->items[set->count++];
    const size_t most = (size_t)table->header.count;
    *samples =
        (Samples){*ensemble, .names = allocate(most, sizeof(char *)),
                  allocate(most, sizeof(double *)), .is_weighted = table->key[KEY_LOG_WEIGHT] >= 0};
    for (int column = 0; column < table->header.count; column++) {
        const char *const name = table->header.columns[column].name;
        if (is_measured(table, column))
            samples->names[samples->columns++] = standard_spelling(table, column);
        else if (set->count == 1 && *name && !cell_is_value(table_cell(table, column)) &&
                 !(table->header.columns[column].role & ROLE_CHOSEN))
            report("column '%s' holds text, and is left out", name);
    }
}

static bool match_columns(RowLoader *loader, const Samples *samples)
{
    TableReader *const table = loader->table;
    int measured = 0;
    for (int column = 0; column < table->header.count; column++)
        measured += is_measured(table, column);
    if (samples->columns == 0)
        return table_fail(table, "there is no column of measurements");
    loader->sources = allocate((size_t)samples->columns, sizeof *loader->sources);
    for (int column = 0; column < samples->columns; column++)
        if ((loader->sources[column] = header_find(&table->header, samples->names[column])) < 0)
            return table_fail(
                table,
                "the header on line %ld, if it is one, lacks the column '%s' of earlier rows",
                table->names.number, samples->names[column]);
    return measured <= samples->columns ||
           table_fail(table, "this row has more columns than earlier ones of its ensemble");
}

static void note_grouping(RowLoader *loader, Key key)
{
    const TableReader *const table = loader->table;
    const bool is_ours = table->key[KEY_SIZE] >= 0 &&
                         table->key[KEY_PARAMETER + PARAMETER_M2] >= 0 &&
                         table->key[KEY_PARAMETER + PARAMETER_LAMBDA] >= 0;
    const char *const name = table->header.columns[table->key[key]].name;
    const bool was_asked = key == KEY_SIZE && table->options.sizes;
    if (!is_ours && !was_asked && !strstr(text_string(&loader->grouping), name))
        text_printf(&loader->grouping, "%s%s", loader->grouping.length ? "," : "", name);
}

static bool select_ensemble(RowLoader *loader)
{
    const SampleSet *const set = loader->set;
    const unsigned changes = table_ensemble_changes(loader->table);
    if (!changes && loader->sources)
        return true;
    for (Key key = 0; key < KEY_SEED; key++)
        if (changes & 1U << key)
            note_grouping(loader, key);
    Ensemble ensemble;
    CLEANUP(labels_free) RowLabels labels = {0};
    if (!table_ensemble(loader->table, &ensemble) ||
        !labels_read(loader->table, ROLES_OF_ENSEMBLE | ROLE_CHOSEN, &labels))
        return false;
    if (loader->table->key[KEY_LOG_WEIGHT] >= 0)
        labels_set(&labels, "weighted", "1");
    loader->current = groups_add(&loader->groups, &labels, 0);
    if (loader->current == MANY_ENSEMBLES && set->count == MANY_ENSEMBLES &&
        !check_grouping(set, text_string(&loader->grouping)))
        return false;
    if (loader->current == set->count)
        add_ensemble(loader, &ensemble);
    free(loader->sources);
    loader->sources = NULL;
    return match_columns(loader, &set->items[loader->current]);
}

static int compare_keys(ChainKey a, ChainKey b)
{
    const int file = (a.file > b.file) - (a.file < b.file),
              seed = (a.seed > b.seed) - (a.seed < b.seed);
    return file ? file : seed ? seed : (a.chain > b.chain) - (a.chain < b.chain);
}

static ChainTags *select_chain(Intake *intake, ChainKey key)
{
    size_t low = 0, high = intake->chain_count;
    /* Generators write their chains in turn, so try the next one first. */
    size_t middle = intake->last_chain + 1 < high ? intake->last_chain + 1 : 0;
    for (; low < high; middle = (low + high) / 2) {
        ChainTags *const tags = &intake->chains[intake->last_chain = middle];
        const int order = compare_keys(tags->key, key);
        if (order == 0)
            return tags;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    intake->chains = grow(intake->chains, intake->chain_count, sizeof *intake->chains);
    ChainTags *const tags = &intake->chains[intake->last_chain = low];
    memmove(tags + 1, tags, (intake->chain_count++ - low) * sizeof *tags);
    *tags = (ChainTags){.key = key};
    return tags;
}

static int compare_trajectories(const void *a, const void *b)
{
    const double x = ((const Tag *)a)->traj, y = ((const Tag *)b)->traj;
    return (x > y) - (x < y);
}

static bool check_labels(TableReader *table, ChainKey key)
{
    const Key fractional = key.seed != floor(key.seed) ? KEY_SEED : KEY_CHAIN;
    if (key.seed == floor(key.seed) && key.chain == floor(key.chain))
        return true;
    const char *const name = table->header.columns[table->key[fractional]].name;
    return table_fail(table, "'%s' tells runs apart, and is no whole number; --data %s averages it",
                      name, name);
}

static bool tag_row(TableReader *table, Intake *intake, size_t row)
{
    ChainKey key = {table->key[KEY_TRAJ] < 0 ? table->lines.input.files_opened : 0, 0, 0};
    Tag tag = {(double)table->lines.number, (uint32_t)row, (uint32_t)table->lines.number};
    if (!table_finite(table, table->key[KEY_SEED], &key.seed) ||
        !table_finite(table, table->key[KEY_CHAIN], &key.chain) ||
        !table_finite(table, table->key[KEY_TRAJ], &tag.traj))
        return false;
    ChainTags *const tags = select_chain(intake, key);
    if (tags->count == 0 && !check_labels(table, key))
        return false;
    if (!tags->out_of_order && tags->count && tag.traj <= tags->tags[tags->count - 1].traj) {
        const Tag *const same =
            bsearch(&tag, tags->tags, tags->count, sizeof tag, compare_trajectories);
        if (same)
            return table_fail(table, "this row repeats that of line %" PRIu32 "; " REPEAT_ADVICE,
                              same->line);
        tags->out_of_order = true;
    }
    if (tags->count == tags->capacity) {
        tags->capacity = next_capacity(tags->capacity);
        tags->tags = reallocate(tags->tags, tags->capacity, sizeof tag);
    }
    tags->tags[tags->count++] = tag;
    return true;
}

static bool read_cell(TableReader *table, int column, double *value)
{
    return column == table->key[KEY_LOG_WEIGHT] ? table_log_weight(table, value)
                                                : table_finite(table, column, value);
}

static bool read_row(RowLoader *loader)
{
    if (!select_ensemble(loader))
        return false;
    Samples *const samples = &loader->set->items[loader->current];
    Intake *const intake = &loader->intakes[loader->current];
    if (samples->rows == UINT32_MAX)
        return table_fail(loader->table, "an ensemble may have at most 2^32 - 1 rows");
    if (samples->rows == intake->capacity) {
        intake->capacity = next_capacity(intake->capacity);
        loader->bytes += (double)(intake->capacity - samples->rows) * (8.0 * samples->columns + 28);
        if (!platform_has_memory(loader->bytes, "holding the rows so far"))
            return false;
        for (int column = 0; column < samples->columns; column++)
            samples->values[column] =
                reallocate(samples->values[column], intake->capacity, sizeof(double));
    }
    for (int column = 0; column < samples->columns; column++)
        if (!read_cell(loader->table, loader->sources[column],
                       &samples->values[column][samples->rows]))
            return false;
    return tag_row(loader->table, intake, samples->rows++);
}

static bool sort_chain(ChainTags *chain)
{
    if (!chain->out_of_order)
        return true;
    qsort(chain->tags, chain->count, sizeof *chain->tags, compare_trajectories);
    for (size_t i = 1; i < chain->count; i++)
        if (chain->tags[i].traj == chain->tags[i - 1].traj)
            return fail("lines %" PRIu32 " and %" PRIu32 " repeat a row; " REPEAT_ADVICE,
                        chain->tags[i - 1].line, chain->tags[i].line);
    return true;
}

static bool put_in_order(Samples *samples, Intake *intake, uint64_t skip)
{
    SCOPED uint32_t *place = allocate(samples->rows, sizeof *place); /* from 1; 0 if skipped */
    size_t *const ends = allocate(intake->chain_count, sizeof *ends), rows = 0;
    samples->chains.ends = ends;
    samples->keys = allocate(intake->chain_count, sizeof *samples->keys);
    samples->traj = allocate(samples->rows, sizeof *samples->traj);
    for (ChainTags *chain = intake->chains; chain < intake->chains + intake->chain_count; chain++) {
        if (!sort_chain(chain))
            return false;
        for (size_t i = skip; i < chain->count; i++) {
            samples->traj[rows] = chain->tags[i].traj;
            place[chain->tags[i].row] = (uint32_t)++rows;
        }
        samples->keys[samples->chains.count] = chain->key;
        if (chain->count > skip)
            ends[samples->chains.count++] = rows;
        free(chain->tags);
        chain->tags = NULL;
    }
    SCOPED double *spare = allocate(samples->rows, sizeof *spare);
    for (int column = 0; column < samples->columns; column++) {
        double *const ordered = spare;
        spare = samples->values[column];
        for (size_t row = 0; row < samples->rows; row++)
            if (place[row])
                ordered[place[row] - 1] = spare[row];
        samples->values[column] = ordered;
    }
    samples->rows = rows;
    return rows > 0 || fail("%s: --skip leaves no rows", ensemble_label(&samples->ensemble).text);
}

static bool set_weights_apart(Samples *samples)
{
    const int column = samples_find(samples, "log_weight");
    const size_t later = (size_t)(--samples->columns - column);
    samples->log_weight = samples->values[column];
    free(samples->names[column]);
    memmove(samples->names + column, samples->names + column + 1, later * sizeof(char *));
    memmove(samples->values + column, samples->values + column + 1, later * sizeof(double *));
    samples->weight = allocate(samples->rows, sizeof *samples->weight);
    return isfinite(weights_from_logarithms(samples->log_weight, samples->rows, samples->weight)) ||
           fail("%s: every row has the weight 0", ensemble_label(&samples->ensemble).text);
}

/* A measurement may have such a name as well, so these columns do not split the rows unasked. */
static void warn_of_varying_labels(TableReader *table, const Samples *samples)
{
    for (int column = 0; column < samples->columns; column++) {
        const char *const name = samples->names[column];
        const Role role = column_role(column_meaning_in_any_case(name));
        if ((role & ROLES_BEYOND_ENSEMBLE) && !table_is_data(table, name) &&
            spread_of(samples, samples->values[column]).width > 0)
            note_warning(&table->notes,
                         "rows that differ in '%s' are averaged together; --by %s keeps them "
                         "apart, and --data %s says that it is a measurement",
                         name, name, name);
    }
}

bool samples_read(TableReader *table, uint64_t skip, SampleSet *set)
{
    *set = (SampleSet){0};
    RowLoader loader = {.table = table,
                        .set = set,
                        .groups.roles = ROLES_OF_ENSEMBLE | ROLE_CHOSEN | ROLE_RESULT,
                        .intakes = allocate(1, sizeof(Intake))};
    bool ok = true;
    while (ok && table_next(table))
        ok = read_row(&loader);
    ok = ok && !table_failed(table) && check_grouping(set, text_string(&loader.grouping)) &&
         (table->has_names || check_orientation(set->items));
    if (ok && loader.grouping.length && set->count > 1)
        report(
            "the rows are grouped into %zu ensembles by %s; --data averages such a column instead",
            set->count, loader.grouping.data);
    for (size_t i = 0; i < set->count; i++) {
        Intake *const intake = &loader.intakes[i];
        ok = ok && put_in_order(&set->items[i], intake, skip) && check_repeats(&set->items[i]) &&
             (!set->items[i].is_weighted || set_weights_apart(&set->items[i]));
        if (ok) {
            warn_of_varying_labels(table, &set->items[i]);
            check_cluster_estimators(&set->items[i],
                                     table->options.weights || table->options.log_weights,
                                     &table->notes);
        }
        labels_merge(&set->items[i].labels, &loader.groups.items[i].labels);
        labels_add_carried(&set->items[i].labels, text_string(&table->provenance),
                           &set->items[i].ensemble);
        for (size_t chain = 0; chain < intake->chain_count; chain++)
            free(intake->chains[chain].tags);
        free(intake->chains);
    }
    groups_free(&loader.groups);
    free(loader.intakes);
    free(loader.sources);
    text_free(&loader.grouping);
    return ok;
}
