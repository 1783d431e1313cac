/* The rounds of runs that have been made for one theory, which a folder may keep between calls. */
#pragma once

#include "base/progress.h"
#include "drive/auto/choice.h"

enum { MAX_ROUNDS = 100 };

typedef struct {
    Spool rows;
    Text commands; /* each followed by "; " */
    double work;
    bool is_unsettled; /* a stage found a run of it too short, or not mixed */
    Text messages;     /* of this call's runs */
} Round;

typedef struct {
    Design design;
    uint64_t seed;
    const char *folder; /* or NULL */
    const Progress *progress;
    Runner *runner;
    SampleSet pilot;
    Survey survey;
    FILE *journal; /* in the folder, and locked */
    Round rounds[MAX_ROUNDS];
    int round_count;
    uint64_t run_count;
    double spent;    /* the work of this call */
    double foreseen; /* and what that should come to, for the progress */
    double pace;     /* CPU seconds for a unit of work, if a round was timed; for messages alone */
} Campaign;

/* Whether the fit takes a round. One that is small beside a later one, or unsettled and not the
 * last, would bring little but the biases of a short run. */
bool campaign_uses(const Campaign *campaign, int round);
double campaign_work(const Campaign *campaign);
