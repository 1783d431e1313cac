/* A shell pipe of a few stages, and what came of it. Zeroed, it has no stage. */
#pragma once

#include "base/text.h"
#include "io/files/spool.h"

enum { MAX_STAGES = 3 };

typedef struct {
    Text stage[MAX_STAGES]; /* each a command for sh */
    int stages;
    Spool output;
    Text messages;          /* what the stages wrote on standard error */
    int status[MAX_STAGES]; /* as a shell gives them; -1 if the stage never reported one */
    bool lacks_room;        /* in TMPDIR, which has been reported */
} Pipe;

/* Returns the new stage's command, for options to be appended. */
Text *pipe_add_stage(Pipe *pipe, const char *command);
void pipe_free(Pipe *pipe);

/* Appends the pipe as a user would type it. */
void pipe_describe(const Pipe *pipe, Text *text);

/* Appends a script that runs the pipe, with this program's folder first on the PATH, so that a
 * build finds its siblings. Since sh tells only the last stage's status, and a launcher passes on
 * only the two outputs, each stage adds its own to the messages. */
void pipe_script(const Pipe *pipe, Text *script);

/* Sorts what that script wrote on standard error into `status` and `messages`. */
void pipe_take_log(Pipe *pipe, Spool *log);

bool pipe_succeeded(const Pipe *pipe);

/* Whether a stage failed by itself, and not because the next one had stopped reading. */
bool pipe_stage_failed(const Pipe *pipe, int stage);

/* Shows the messages, names the stages that failed, and returns false. */
bool pipe_report_failure(const Pipe *pipe);

/* Adds the lines of `messages` to those to be shown, but for any that differ from an earlier one
 * only in their numbers. */
void messages_collect(Text *collected, const Text *messages);
void messages_show(const Text *messages);
