#include "drive/auto/old_folders.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

/* The numbers that start a line. In release 1.2 the list's step follows, and then the command. */
enum { ROUND, END_OF_ROWS, WORK, FIRST, LAST, UNSETTLED, NUMBERS };

static Text path_of(const char *folder, const char *name, Phase phase, DesignKind kind,
                    uint64_t seed)
{
    Text path = {0};
    text_printf(&path, "%s/%s_%s_%s_seed%" PRIu64 "_", folder, name, phase_name(phase),
                design_name(kind), seed);
    return path;
}

bool old_folder_has(const char *folder, const char *name, Phase phase, DesignKind kind,
                    uint64_t seed)
{
    CLEANUP(text_free) Text path = path_of(folder, name, phase, kind, seed);
    text_printf(&path, "runs.txt");
    struct stat status;
    return stat(path.data, &status) == 0 && status.st_size > 0;
}

typedef struct {
    const Design *design;
    Journal *journal;
    int rounds;
    bool was_unsettled;
} Reading;

static bool take_line(void *context, char *line)
{
    Reading *const reading = context;
    double number[NUMBERS];
    if (!journal_take_numbers(&line, number, NUMBERS) ||
        !(number[WORK] >= 0 && number[END_OF_ROWS] >= 0 && number[END_OF_ROWS] < 1e18) ||
        number[ROUND] < 1 || number[ROUND] > MOST_OLD_FILES ||
        (number[ROUND] != reading->rounds && number[ROUND] != reading->rounds + 1))
        return false;
    const bool is_new_round = number[ROUND] > reading->rounds;
    reading->rounds = (int)number[ROUND];
    Spool *const rows = &reading->journal->old_rows[reading->rounds - 1];
    /* Its rounds come before all of ours, which count from 1. */
    Run run = {.plan = {.kind = {.ensemble = {.theory = reading->design->theory}}},
               .round = reading->rounds - MOST_OLD_FILES,
               .work = number[WORK],
               .output = {rows, rows->size, (uint64_t)number[END_OF_ROWS]},
               .replaces = is_new_round && reading->was_unsettled,
               .is_list = true};
    reading->was_unsettled = number[UNSETTLED] != 0;
    rows->size = run.output.end;
    const size_t step = strspn(line, "0123456789.e+-");
    journal_take_text(line[step] == '\t' ? line + step + 1 : line, &run.command);
    journal_adopt(reading->journal, &run);
    return true;
}

/* Only the command says which programs made the rows. */
static bool check_stages(const Run *run, const Design *design, const Stages *stages,
                         const char *path)
{
    const RunKind *const kind = &design->first[design->first_count - 1];
    const char *const other = stages_other_generator(stages, kind),
                      *const own =
                          kind->ensemble.constrained ? "constrain-gen -q " : "cluster-gen -q ",
                      *const generator = other ? other : own;
    return !strncmp(text_string(&run->command), generator, strlen(generator)) ||
           fail("%s has rows of other stages; give those again, or another folder: %s", path,
                text_string(&run->command));
}

static bool open_rounds(const char *start, int rounds, const Theory *theory, Journal *journal)
{
    for (int round = 0; round < rounds; round++) {
        CLEANUP(text_free) Text path = {0};
        text_printf(&path, "%sround%d.tsv", start, round + 1);
        Spool *const rows = &journal->old_rows[round];
        const bool ok =
            spool_open_file(rows, path.data, rows->size) && journal_check_theory(rows, theory);
        rows->name = NULL;
        if (!ok)
            return false;
    }
    return true;
}

bool old_folder_take(const char *folder, const char *name, Design *design, Journal *journal)
{
    if (!old_folder_has(folder, name, design->phase, design->kind, journal->seed))
        return true;
    CLEANUP(text_free)
    Text start = path_of(folder, name, design->phase, design->kind, journal->seed);
    CLEANUP(text_free) Text path = {0};
    text_printf(&path, "%sruns.txt", start.data);
    FILE *const file = fopen(path.data, "r+e");
    if (!file)
        return fail("%s: %s", path.data, strerror(errno));
    Reading reading = {.design = design, .journal = journal};
    const bool ok = journal_read_lines(file, path.data, take_line, &reading);
    fclose(file);
    if (!ok || reading.rounds == 0)
        return ok;
    journal_supersede(journal);
    if (design->kind == DESIGN_SOURCES || design->kind == DESIGN_PLAIN) {
        design->sources_have_clusters = design->plain.has_clusters = design->kind == DESIGN_SOURCES;
        design->plain.has_correlator = design->kind == DESIGN_PLAIN;
        for (RunKind *kind = design->first; kind < design->first + design->first_count; kind++)
            *kind = design_run_at(design, &kind->ensemble, false);
    }
    return check_stages(&journal->runs[journal->count - 1], design, journal->stages, path.data) &&
           open_rounds(start.data, reading.rounds, &design->theory, journal);
}
