#include "drive/engine/journal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/number.h"
#include "io/files/replacement.h"
#include "lattice/label.h"
#include "run/census.h"

/* The numbers that start a line. The size, the other programs and the command follow. */
enum {
    ROUND,
    END_OF_ROWS,
    WORK,
    ROWS,
    EVERY,
    REPLACES,
    UNSETTLED,
    FLATTEN,
    KEEP,
    CLUSTERS,
    CORRELATOR,
    START,
    FIRST_PARAMETER,
    NUMBERS = FIRST_PARAMETER + PARAMETERS
};
enum { NEWLINE_MARK = 0x1e, TAB_MARK = 0x1f };
enum { DWARFING_GROWTH = 8 }; /* of a stratum's work from one round to a later one */

void journal_name_theory(const Theory *theory, Text *name)
{
    const Ensemble couplings = ensemble_of_theory(theory);
    text_printf(name, "%s", lattice_name(&theory->lattice).text);
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (!isnan(ensemble_get(&couplings, parameter)))
            text_printf(name, parameter == PARAMETER_COMPONENTS ? "_O%s" : "_%s",
                        number_name(ensemble_get(&couplings, parameter)).text);
}

void journal_adopt(Journal *journal, Run *run)
{
    journal->runs = grow(journal->runs, journal->count, sizeof *run);
    journal->runs[journal->count++] = *run;
    journal->rounds = (int)fmax(journal->rounds, run->round);
    *run = (Run){0};
}

void journal_supersede(Journal *journal)
{
    Run *const runs = journal->runs;
    SCOPED double *work_of_round = allocate(journal->count, sizeof *work_of_round);
    for (size_t i = 0; i < journal->count; i++)
        for (size_t j = 0; j < journal->count; j++)
            if (runs[j].round == runs[i].round &&
                run_kinds_equal(&runs[i].plan.kind, &runs[j].plan.kind))
                work_of_round[i] += runs[j].work;
    for (size_t i = 0; i < journal->count; i++)
        for (size_t j = 0; j < journal->count; j++)
            if (runs[j].round > runs[i].round && runs[i].is_list == runs[j].is_list &&
                run_kinds_equal(&runs[i].plan.kind, &runs[j].plan.kind) &&
                (runs[j].replaces || work_of_round[j] >= DWARFING_GROWTH * work_of_round[i]))
                runs[i].is_superseded = true;
}

bool journal_take_numbers(char **line, double *numbers, int count)
{
    for (int i = 0; i < count; i++)
        if (!*line || !number_parse(strsep(line, "\t"), &numbers[i]))
            return false;
    return *line;
}

void journal_take_text(const char *field, Text *text)
{
    for (const char *c = field; *c; c++)
        text_printf(text, "%c", *c == NEWLINE_MARK ? '\n' : *c == TAB_MARK ? '\t' : *c);
}

static void print_text(FILE *file, const char *text, char end)
{
    for (const char *c = text; *c; c++)
        fputc(*c == '\n' ? NEWLINE_MARK : *c == '\t' ? TAB_MARK : *c, file);
    fputc(end, file);
}

bool journal_read_lines(FILE *file, const char *path, TakeLine *take, void *context)
{
    SCOPED char *line = NULL;
    size_t capacity = 0;
    off_t whole = 0;
    rewind(file);
    for (ssize_t length; (length = getline(&line, &capacity, file)) > 0 && line[length - 1] == '\n';
         whole += length) {
        line[length - 1] = '\0';
        if (!take(context, line))
            return fail("%s is damaged; remove it to start afresh", path);
    }
    return (!ferror(file) && ftruncate(fileno(file), whole) == 0) ||
           fail("%s: %s", path, strerror(errno));
}

static bool are_counts(const double *numbers, const Journal *journal)
{
    for (int i = 0; i < START; i++)
        if (!(numbers[i] >= 0 && numbers[i] < (i == ROUND ? 1e6 : 1e18)))
            return false;
    return numbers[END_OF_ROWS] >= (double)journal->rows.size && numbers[FLATTEN] <= FLATTEN_ALL &&
           numbers[KEEP] <= KEEP_SUMMARY && numbers[ROWS] >= 1 && numbers[EVERY] >= 1;
}

typedef struct {
    Journal *journal;
    /* The programs of the first run that had other ones than this call has. */
    Text other_stages;
    bool has_other_stages;
} Reading;

static bool take_line(void *context, char *line)
{
    Reading *const reading = context;
    Journal *const journal = reading->journal;
    double number[NUMBERS];
    Run run = {0};
    RunKind *const kind = &run.plan.kind;
    if (!journal_take_numbers(&line, number, NUMBERS) || !are_counts(number, journal) ||
        lattice_parse(strsep(&line, "\t"), &kind->ensemble.theory.lattice) || !line)
        return false;
    const char *const programs = strsep(&line, "\t");
    if (!line)
        return false;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        ensemble_set(&kind->ensemble, parameter, number[FIRST_PARAMETER + parameter]);
    kind->flatten = (Flatten)number[FLATTEN];
    kind->keep = (Keep)number[KEEP];
    kind->has_clusters = number[CLUSTERS] > 0;
    kind->has_correlator = number[CORRELATOR] > 0;
    kind->start = number[START];
    run.plan.rows = (uint64_t)number[ROWS];
    run.plan.every = (uint64_t)number[EVERY];
    run.round = (int)number[ROUND];
    run.work = number[WORK];
    run.replaces = number[REPLACES] > 0;
    run.is_unsettled = number[UNSETTLED] > 0;
    run.output = (Extract){&journal->rows, journal->rows.size, (uint64_t)number[END_OF_ROWS]};
    journal->rows.size = run.output.end;
    journal_take_text(line, &run.command);

    CLEANUP(text_free) Text kept = {0};
    CLEANUP(text_free) Text present = {0};
    journal_take_text(programs, &kept);
    stages_describe(journal->stages, kind, &present);
    if (!reading->has_other_stages && strcmp(text_string(&kept), text_string(&present)) != 0) {
        reading->has_other_stages = true;
        text_printf(&reading->other_stages, "%s", run.command.data);
    }
    journal_adopt(journal, &run);
    return true;
}

bool journal_check_theory(Spool *rows, const Theory *theory)
{
    RowCensus census = {{.theory = *theory}, .only_theory = true};
    return census_take(rows, rows->name, &census) &&
           (theory_equal(&census.found.theory, theory) ||
            fail("%s holds rows of %s, which is another theory; remove its folder", rows->name,
                 ensemble_label(&census.found).text));
}

bool journal_open(Journal *journal, const char *folder, const char *name)
{
    text_printf(&journal->path, "%s/%s_seed%" PRIu64 "_journal.txt", folder, name, journal->seed);
    text_printf(&journal->rows_path, "%s/%s_seed%" PRIu64 "_rows.tsv", folder, name, journal->seed);
    const char *const path = journal->path.data;
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return fail("%s: %s", folder, strerror(errno));
    if (!(journal->file = fopen(path, "a+e")))
        return fail("%s: %s", path, strerror(errno));
    /* Some network file systems have no locks: only a lock held by another is a refusal. */
    if (flock(fileno(journal->file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fail("%s is locked: another call is using this folder for the same theory and seed",
                    path);
    Reading reading = {.journal = journal};
    bool ok = journal_read_lines(journal->file, path, take_line, &reading);
    if (ok && reading.has_other_stages)
        ok = fail("%s has rows of other stages; give those again, or another folder: %s", path,
                  reading.other_stages.data);
    text_free(&reading.other_stages);
    journal_supersede(journal);
    if (!ok || !spool_open_file(&journal->rows, journal->rows_path.data, journal->rows.size))
        return false;
    return journal->count == 0 || journal->summarise ||
           journal_check_theory(&journal->rows, &journal->runs->plan.kind.ensemble.theory);
}

void journal_close(Journal *journal)
{
    for (Run *run = journal->runs; run < journal->runs + journal->count; run++) {
        text_free(&run->command);
        text_free(&run->messages);
    }
    free(journal->runs);
    spool_close(&journal->rows);
    for (int i = 0; i < MOST_OLD_FILES; i++)
        spool_close(&journal->old_rows[i]);
    if (journal->file)
        fclose(journal->file);
    text_free(&journal->path);
    text_free(&journal->rows_path);
}

static bool reaches_disk(FILE *file, const Text *path)
{
    return (fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL)) ||
           fail("%s: %s", path->data, strerror(errno));
}

static bool write_line(const Journal *journal, const Run *run)
{
    const RunKind *const kind = &run->plan.kind;
    double number[NUMBERS] = {[ROUND] = run->round,
                              [END_OF_ROWS] = (double)run->output.end,
                              [WORK] = run->work,
                              [ROWS] = (double)run->plan.rows,
                              [EVERY] = (double)run->plan.every,
                              [REPLACES] = run->replaces,
                              [UNSETTLED] = run->is_unsettled,
                              [FLATTEN] = kind->flatten,
                              [KEEP] = kind->keep,
                              [CLUSTERS] = kind->has_clusters,
                              [CORRELATOR] = kind->has_correlator,
                              [START] = kind->start};
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        number[FIRST_PARAMETER + parameter] = ensemble_get(&kind->ensemble, parameter);
    if (!reaches_disk(journal->rows.file, &journal->rows_path))
        return false;
    folder_sync(journal->path.data);
    fseek(journal->file, 0, SEEK_END);
    for (int i = 0; i < NUMBERS; i++)
        print_text(journal->file, number_name(number[i]).text, '\t');
    CLEANUP(text_free) Text programs = {0};
    stages_describe(journal->stages, kind, &programs);
    print_text(journal->file, lattice_name(&kind->ensemble.theory.lattice).text, '\t');
    print_text(journal->file, text_string(&programs), '\t');
    print_text(journal->file, run->command.data, '\n');
    return reaches_disk(journal->file, &journal->path);
}

bool journal_add(Journal *journal, Run *run, Spool *output)
{
    run->output = (Extract){&journal->rows, journal->rows.size, journal->rows.size + output->size};
    if (!spool_copy(&journal->rows, output) || (journal->file && !write_line(journal, run)))
        return false;
    journal_adopt(journal, run);
    return true;
}
