#include "drive/auto/journal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/number.h"

/* The numbers that start a line; the command follows. */
enum { ROUND, SIZE, WORK, FIRST, LAST, DOUBTFUL, FIELDS };

static Text file_name(const Campaign *campaign, const char *ending)
{
    const Design *const design = &campaign->design;
    Text name = {0};
    text_printf(&name, "%s/%s_%s_%s_%s_%s_seed%" PRIu64 "_%s", campaign->folder,
                lattice_name(&design->theory.lattice).text, number_name(design->theory.m2).text,
                number_name(design->theory.lambda).text,
                design->phase == PHASE_BROKEN ? "broken" : "symmetric", design_name(design),
                campaign->seed, ending);
    return name;
}

bool journal_open_round(Campaign *campaign, int round, uint64_t size)
{
    char ending[32];
    snprintf(ending, sizeof ending, "round%d.tsv", round + 1);
    CLEANUP(text_free) Text name = campaign->folder ? file_name(campaign, ending) : (Text){0};
    capture_close(&campaign->rounds[round].rows);
    return capture_open(&campaign->rounds[round].rows, name.data, size);
}

static bool take_line(Campaign *campaign, char *line, uint64_t *sizes)
{
    double field[FIELDS];
    for (int i = 0; i < FIELDS; i++)
        if (!line || !number_parse(strsep(&line, "\t"), &field[i]) ||
            !(field[i] >= 0 && field[i] < (i == SIZE ? 1e18 : 1e9)))
            return false;
    if (!line || !strchr(line, '\n') || field[ROUND] < 1 || field[ROUND] > MAX_ROUNDS ||
        (field[ROUND] != campaign->round_count && field[ROUND] != campaign->round_count + 1))
        return false;
    campaign->round_count = (int)field[ROUND];
    campaign->run_count++;
    design_resume(&campaign->design, (int)field[FIRST], (int)field[LAST], line);
    Round *const round = &campaign->rounds[campaign->round_count - 1];
    sizes[campaign->round_count - 1] = (uint64_t)field[SIZE];
    round->work += field[WORK];
    round->is_doubtful = field[DOUBTFUL] != 0;
    text_printf(&round->commands, "%s; ", strsep(&line, "\n"));
    return true;
}

bool journal_read(Campaign *campaign)
{
    if (mkdir(campaign->folder, 0777) != 0 && errno != EEXIST)
        return fail("%s: %s", campaign->folder, strerror(errno));
    CLEANUP(text_free) Text name = file_name(campaign, "runs.txt");
    FILE *const file = fopen(name.data, "r");
    if (!file)
        return errno == ENOENT || fail("%s: %s", name.data, strerror(errno));
    uint64_t sizes[MAX_ROUNDS] = {0};
    SCOPED char *line = NULL;
    bool ok = true;
    for (size_t capacity = 0; ok && getline(&line, &capacity, file) > 0;)
        ok = take_line(campaign, line, sizes) ||
             fail("%s is damaged; remove it to start afresh", name.data);
    fclose(file);
    for (int round = 0; round < campaign->round_count && ok; round++)
        ok = journal_open_round(campaign, round, sizes[round]);
    return ok;
}

bool journal_add(const Campaign *campaign, double work, const char *command)
{
    const Round *const round = &campaign->rounds[campaign->round_count - 1];
    CLEANUP(text_free) Text name = file_name(campaign, "runs.txt");
    FILE *const file = fopen(name.data, "a");
    if (file)
        fprintf(file, "%d\t%" PRIu64 "\t%.17g\t%d\t%d\t%d\t%s\n", campaign->round_count,
                round->rows.spool.size, work, campaign->design.first, campaign->design.last,
                round->is_doubtful, command);
    return (file && fclose(file) == 0) || fail("%s: %s", name.data, strerror(errno));
}
