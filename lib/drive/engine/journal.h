/* The runs that have been made for one result, and their rows.
 *
 * A folder keeps them between calls, as a file of rows and a journal with a line for each run. A
 * run counts once its rows and then its whole line are on the disk, so a kill at any moment loses
 * only the runs that had not finished. */
#pragma once

#include "drive/engine/stages.h"

typedef struct {
    RunPlan plan;
    /* The runs of a round were planned together. */
    int round;
    double work;
    /* Where its output is. */
    Extract output;
    /* It takes the place of the earlier runs of its kind. */
    bool replaces;
    /* Its row of `average` found it too short, or not mixed. */
    bool is_unsettled;
    /* It is left out, since it would bring little but the biases of a short run. */
    bool is_superseded;
    /* It is of a release whose runs each had a list of ensembles. Its kind has only the theory. */
    bool is_list;
    Text command;
    /* Of its stages, if it was made by this call. */
    Text messages;
} Run;

/* Turns the rows of a run of KEEP_SUMMARY into the text to be kept. */
typedef bool Summarise(const void *context, const RunOrder *order, Pipe *pipe, Text *summary);

enum { MOST_OLD_FILES = 100 };

/* Its runs point into it, so it must not be moved. */
typedef struct {
    const Stages *stages;
    uint64_t seed;
    /* Or NULL. */
    Summarise *summarise;
    const void *context;
    Run *runs;
    size_t count;
    int rounds;
    /* Runs that have been ordered, and are not here yet. */
    size_t pending;
    Spool rows, old_rows[MOST_OLD_FILES];
    /* NULL without a folder. It is locked. */
    FILE *file;
    Text path, rows_path;
} Journal;

/* Makes the folder if need be, locks the journal of this name, and takes up its runs. It refuses
 * those of other stages. `stages` and `seed` must be set. */
bool journal_open(Journal *journal, const char *folder, const char *name);
void journal_close(Journal *journal);

/* Appends the start of a name, which says the theory. */
void journal_name_theory(const Theory *theory, Text *name);

/* Keeps a run's output, and then takes over the run. */
bool journal_add(Journal *journal, Run *run, Spool *output);

/* Takes over a run whose output is in place. */
void journal_adopt(Journal *journal, Run *run);

/* Sets `is_superseded`, once a round is in. */
void journal_supersede(Journal *journal);

/* Fails, with advice, unless a table in the folder is of this theory. */
bool journal_check_theory(Spool *rows, const Theory *theory);

/* Reads the lines of a journal, and drops a last one that a kill has torn. A line has no newline,
 * and a record separator stands for each of its command. */
typedef bool TakeLine(void *context, char *line);
bool journal_read_lines(FILE *file, const char *path, TakeLine *take, void *context);

/* Takes so many numbers, each followed by a tab, from the start of a line. */
bool journal_take_numbers(char **line, double *numbers, int count);
void journal_take_text(const char *field, Text *text);
