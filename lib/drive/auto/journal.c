#include "drive/auto/journal.h"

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

/* The numbers that start a line. The list's step follows, but not in a journal of release 1.1, and
 * then the command, in which a record separator stands for a newline. */
enum { ROUND, SIZE, WORK, FIRST, LAST, UNSETTLED, FIELDS };
enum { RECORD_SEPARATOR = 0x1e };

static Text file_name(const Campaign *campaign, const char *ending)
{
    const Design *const design = &campaign->design;
    Text name = {0};
    const Ensemble couplings = ensemble_of_theory(&design->theory);
    text_printf(&name, "%s/%s", campaign->folder, lattice_name(&design->theory.lattice).text);
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (!isnan(ensemble_get(&couplings, parameter)))
            text_printf(&name, "_%s", number_name(ensemble_get(&couplings, parameter)).text);
    if (!design_is_fitted(design))
        text_printf(&name, "_%dx%.10g", design->last, design->step);
    if (design->source != 0)
        text_printf(&name, "_source%s", number_name(design->source).text);
    text_printf(&name, "_%s_%s_seed%" PRIu64 "_%s", phase_name(design->phase), design_name(design),
                campaign->seed, ending);
    return name;
}

static Text round_name(const Campaign *campaign, int round)
{
    char ending[32];
    snprintf(ending, sizeof ending, "round%d.tsv", round + 1);
    return file_name(campaign, ending);
}

static void replace_all(char *text, char old, char new)
{
    for (char *c = text; (c = strchr(c, old));)
        *c = new;
}

bool journal_open_round(Campaign *campaign, int round, uint64_t size)
{
    CLEANUP(text_free) Text name = round_name(campaign, round);
    Spool *const rows = &campaign->rounds[round].rows;
    spool_close(rows);
    *rows = (Spool){fopen(name.data, "a+be"), size};
    if (rows->file && lseek(fileno(rows->file), 0, SEEK_END) < (off_t)size)
        return fail("%s: it is shorter than it was; remove its folder", name.data);
    return (rows->file && ftruncate(fileno(rows->file), (off_t)size) == 0) ||
           fail("%s: %s", name.data, strerror(errno));
}

/* Returns the command. Release 1.1 has the step only there, in a list such as 0:1:0.25. */
static char *take_step(char *rest, Design *design)
{
    char *end;
    const double step = strtod(rest, &end);
    if (end > rest && *end == '\t') {
        design->step = step;
        return end + 1;
    }
    const char *const list =
        strstr(rest, design->kind == DESIGN_SOURCES ? "--source " : "--phibar ");
    const char *const last = list ? strchr(list, ':') : NULL, *const stride =
                                                                  last ? strchr(last + 1, ':')
                                                                       : NULL;
    if (stride)
        design->step = strtod(stride + 1, NULL);
    return rest;
}

static bool take_line(Campaign *campaign, char *line, uint64_t *sizes)
{
    double field[FIELDS];
    for (int i = 0; i < FIELDS; i++)
        if (!line || !number_parse(strsep(&line, "\t"), &field[i]) ||
            !(field[i] >= 0 && field[i] < (i == SIZE ? 1e18 : 1e9)))
            return false;
    if (!line || field[ROUND] < 1 || field[ROUND] > MAX_ROUNDS || field[FIRST] > field[LAST] ||
        (field[ROUND] != campaign->round_count && field[ROUND] != campaign->round_count + 1))
        return false;
    campaign->round_count = (int)field[ROUND];
    campaign->run_count++;
    campaign->design.first = (int)field[FIRST];
    campaign->design.last = (int)field[LAST];
    char *const command = take_step(line, &campaign->design);
    replace_all(command, RECORD_SEPARATOR, '\n');
    Round *const round = &campaign->rounds[campaign->round_count - 1];
    sizes[campaign->round_count - 1] = (uint64_t)field[SIZE];
    round->work += field[WORK];
    round->is_unsettled = field[UNSETTLED] != 0;
    text_printf(&round->commands, "%s; ", command);
    return true;
}

/* A last line without its end was torn by a kill or a crash, and is dropped with its run. */
static bool read_lines(Campaign *campaign, const char *name, uint64_t *sizes)
{
    SCOPED char *line = NULL;
    size_t capacity = 0;
    off_t whole = 0;
    rewind(campaign->journal);
    for (ssize_t length;
         (length = getline(&line, &capacity, campaign->journal)) > 0 && line[length - 1] == '\n';
         whole += length) {
        line[length - 1] = '\0';
        if (!take_line(campaign, line, sizes))
            return fail("%s is damaged; remove it to start afresh", name);
    }
    return (!ferror(campaign->journal) && ftruncate(fileno(campaign->journal), whole) == 0) ||
           fail("%s: %s", name, strerror(errno));
}

static bool check_round(Campaign *campaign, int round)
{
    CLEANUP(text_free) Text name = round_name(campaign, round);
    RowCensus census = {{.theory = campaign->design.theory}, .only_theory = true};
    return census_take(&campaign->rounds[round].rows, name.data, &census) &&
           (theory_equal(&census.found.theory, &census.expected.theory) ||
            fail("%s holds rows of %s, which is another theory; remove its folder", name.data,
                 ensemble_label(&census.found).text));
}

static bool has_runs(const Campaign *campaign)
{
    CLEANUP(text_free) Text name = file_name(campaign, "runs.txt");
    struct stat status;
    return stat(name.data, &status) == 0 && status.st_size > 0;
}

/* The whole potential serves any goal but the pole mass. */
static void prefer_kept_kind(Campaign *campaign, const Goal *goal)
{
    const DesignKind chosen = campaign->design.kind;
    for (DesignKind kind = 0; kind < DESIGN_DIRECT && !has_runs(campaign); kind++)
        campaign->design.kind = choice_allows(&campaign->survey, goal, kind) ||
                                        (kind == DESIGN_WHOLE && chosen != DESIGN_PLAIN)
                                    ? kind
                                    : chosen;
    if (!has_runs(campaign))
        campaign->design.kind = chosen;
}

bool journal_open(Campaign *campaign, const Goal *goal)
{
    if (design_is_fitted(&campaign->design))
        prefer_kept_kind(campaign, goal);
    if (mkdir(campaign->folder, 0777) != 0 && errno != EEXIST)
        return fail("%s: %s", campaign->folder, strerror(errno));
    CLEANUP(text_free) Text name = file_name(campaign, "runs.txt");
    if (!(campaign->journal = fopen(name.data, "a+e")))
        return fail("%s: %s", name.data, strerror(errno));
    /* Some network file systems have no locks: only a lock held by another is a refusal. */
    if (flock(fileno(campaign->journal), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fail("%s is locked: another call is using this folder for the same theory and seed",
                    name.data);
    uint64_t sizes[MAX_ROUNDS] = {0};
    bool ok = read_lines(campaign, name.data, sizes);
    for (int round = 0; round < campaign->round_count && ok; round++)
        ok = journal_open_round(campaign, round, sizes[round]) &&
             (!campaign_uses(campaign, round) || check_round(campaign, round));
    return ok;
}

static bool reaches_disk(FILE *file)
{
    return fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL);
}

bool journal_add(const Campaign *campaign, double work, const char *command)
{
    const Round *const round = &campaign->rounds[campaign->round_count - 1];
    const Design *const design = &campaign->design;
    CLEANUP(text_free) Text name = file_name(campaign, "runs.txt");
    SCOPED char *line = copy_string(command);
    replace_all(line, '\n', RECORD_SEPARATOR);
    if (!reaches_disk(round->rows.file))
        return fail("%s: %s", campaign->folder, strerror(errno));
    folder_sync(name.data);
    fseek(campaign->journal, 0, SEEK_END);
    fprintf(campaign->journal, "%d\t%" PRIu64 "\t%.17g\t%d\t%d\t%d\t%s\t%s\n",
            campaign->round_count, round->rows.size, work, design->first, design->last,
            round->is_unsettled, number_name(design->step).text, line);
    return reaches_disk(campaign->journal) || fail("%s: %s", name.data, strerror(errno));
}
