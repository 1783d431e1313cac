#include "run/pipe.h"

#include <assert.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/platform.h"

#define STATUS_MARK "phi4-stage-status"
enum { SIGNAL_STATUS = 128 }; /* a shell adds this to the signal that ended a program */

Text *pipe_add_stage(Pipe *pipe, const char *command)
{
    assert(pipe->stages < MAX_STAGES);
    text_printf(&pipe->stage[pipe->stages], "%s", command);
    return &pipe->stage[pipe->stages++];
}

void pipe_free(Pipe *pipe)
{
    for (int i = 0; i < pipe->stages; i++)
        text_free(&pipe->stage[i]);
    spool_close(&pipe->output);
    text_free(&pipe->messages);
    *pipe = (Pipe){0};
}

void pipe_describe(const Pipe *pipe, Text *text)
{
    for (int i = 0; i < pipe->stages; i++)
        text_printf(text, "%s%s", i ? " | " : "", text_string(&pipe->stage[i]));
}

/* eval keeps a stage's stray quote or comment from spoiling the others. */
void pipe_script(const Pipe *pipe, Text *script)
{
    SCOPED char *folder = platform_own_folder();
    if (folder) {
        text_printf(script, "PATH=");
        text_append_quoted(script, folder);
        text_printf(script, ":$PATH; ");
    }
    for (int i = 0; i < pipe->stages; i++) {
        text_printf(script, "%s{ (eval ", i ? " | " : "");
        text_append_quoted(script, text_string(&pipe->stage[i]));
        text_printf(script, "); echo " STATUS_MARK " %d $? >&2; }", i);
    }
}

static void take_line(Pipe *pipe, const char *line)
{
    const char *const mark = strstr(line, STATUS_MARK " ");
    const size_t length = mark ? (size_t)(mark - line) : strcspn(line, "\n");
    if (length) /* a stage may leave its last line open */
        text_printf(&pipe->messages, "%.*s\n", (int)length, line);
    char *rest;
    const long stage = mark ? strtol(mark + strlen(STATUS_MARK), &rest, 10) : -1;
    if (stage >= 0 && stage < pipe->stages)
        pipe->status[stage] = (int)strtol(rest, NULL, 10);
}

void pipe_take_log(Pipe *pipe, Spool *log)
{
    for (int i = 0; i < pipe->stages; i++)
        pipe->status[i] = -1;
    rewind(log->file);
    SCOPED char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, log->file) > 0;)
        take_line(pipe, line);
}

bool pipe_succeeded(const Pipe *pipe)
{
    for (int i = 0; i < pipe->stages; i++)
        if (pipe->status[i] != 0)
            return false;
    return true;
}

bool pipe_stage_failed(const Pipe *pipe, int stage)
{
    return pipe->status[stage] > 0 && pipe->status[stage] != SIGNAL_STATUS + SIGPIPE;
}

bool pipe_report_failure(const Pipe *pipe)
{
    if (pipe->lacks_room)
        return false;
    messages_show(&pipe->messages);
    for (int i = 0; i < pipe->stages; i++) {
        const int status = pipe->status[i], signal = status - SIGNAL_STATUS;
        if (pipe_stage_failed(pipe, i))
            return signal > 0 && signal < NSIG
                       ? fail("this failed, ended by signal %d (%s): %s", signal, strsignal(signal),
                              pipe->stage[i].data)
                       : fail("this failed, with exit status %d: %s", status, pipe->stage[i].data);
    }
    for (int i = pipe->stages - 1; i > 0; i--)
        if (pipe->status[i] == 0 && pipe->status[i - 1] == SIGNAL_STATUS + SIGPIPE)
            return fail("this ended without reading all of its input: %s", pipe->stage[i].data);
    CLEANUP(text_free) Text all = {0};
    pipe_describe(pipe, &all);
    return fail("this was not started, or was cut off; if there is a --launcher, that failed: %s",
                all.data);
}

static bool differ_only_in_numbers(const char *a, const char *b)
{
    static const char number[] = "0123456789.+-";
    for (;; a++, b++) {
        a += strspn(a, number);
        b += strspn(b, number);
        if (*a != *b || *a == '\n')
            return *a == *b;
    }
}

void messages_collect(Text *collected, const Text *messages)
{
    for (const char *line = text_string(messages); *line; line = strchr(line, '\n') + 1) {
        const char *earlier = text_string(collected);
        while (*earlier && !differ_only_in_numbers(earlier, line))
            earlier = strchr(earlier, '\n') + 1;
        if (!*earlier)
            text_append(collected, line, strcspn(line, "\n") + 1);
    }
}

void messages_show(const Text *messages)
{
    if (messages->length)
        progress_clear();
    fputs(text_string(messages), stderr);
}
