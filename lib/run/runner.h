/* The one way in which our tools run other programs. Every stage's status is checked, no stage
 * reads the terminal, and none outlives its driver. */
#pragma once

#include "io/command/options.h"
#include "run/guardian.h"
#include "run/pipe.h"

/* Zeroed, it runs one pipe at a time on this machine. */
typedef struct {
    int jobs;
    const char *launcher; /* a command that runs its arguments elsewhere, or NULL */
    Guardian guardian;
} Runner;

/* --jobs and --launcher. */
void option_runner(Command *command, Runner *runner);
void runner_close(Runner *runner);

/* Appends --threads to a command of one of our generators, which runs beside so many others. */
void runner_share_threads(const Runner *runner, size_t pipes, Text *command);

/* The CPU seconds of all pipes that have ended; NAN with a launcher, which runs them elsewhere. */
double runner_cpu_seconds(const Runner *runner);

typedef struct {
    size_t count;
    void (*make)(void *context, size_t index, Pipe *pipe);
    /* Gets each pipe that has succeeded, in the order of the indices, whichever ended first. */
    bool (*take)(void *context, size_t index, Pipe *pipe);
    void *context;
} PipeBatch;

/* Runs the pipes side by side, through the launcher. A failure ends them all, and is reported. So
 * does a request to stop, but quietly. */
bool runner_run_batch(Runner *runner, const PipeBatch *batch);

/* Runs one pipe here, with the extracts one after another for its input. True if it has run to its
 * end, whatever the statuses; quietly false if a request to stop has ended it. */
bool runner_filter(Runner *runner, Pipe *pipe, const Extract *inputs, size_t count);

/* Runs one pipe through the launcher, and lets `read` take its output as it comes. Reports a
 * failure, and otherwise passes on the messages. */
typedef bool OutputReader(void *context, int descriptor);
bool runner_read(Runner *runner, Pipe *pipe, OutputReader *read, void *context);
