#include "run/runner.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/platform.h"
#include "base/signals.h"

/* Each pipe holds two files open, and one until its turn comes; 1024 may be open as a rule. */
enum { MAX_JOBS = 256, WAITING_PER_JOB = 2, LEAST_WAITING = 16 };

/* A pipe that has been started. */
typedef struct {
    Pipe *pipe;
    pid_t process; /* which leads its group; 0 once it has ended */
    Spool log;
} Child;

void option_runner(Command *command, Runner *runner)
{
    runner->jobs = (int)fmin(MAX_JOBS, platform_cores());
    option_integer(
        command, "jobs,j N", &runner->jobs, 1, MAX_JOBS,
        "run this many pipes side by side, which never changes the table (the cores available)")
        ->unrecorded = true;
    option_text(command, "launcher COMMAND", &runner->launcher,
                "start each pipe through this command, such as 'srun -N1 -n1 --exact'")
        ->unrecorded = true;
}

void runner_close(Runner *runner)
{
    guardian_stop(&runner->guardian);
}

static bool has_launcher(const Runner *runner)
{
    return runner->launcher && *runner->launcher;
}

void runner_share_threads(const Runner *runner, size_t pipes, Text *command)
{
    if (runner->jobs && !has_launcher(runner)) /* which sets the cores itself */
        text_printf(command, " --threads %zu",
                    pipes < (size_t)runner->jobs ? (size_t)runner->jobs / pipes : 1);
}

double runner_cpu_seconds(const Runner *runner)
{
    struct rusage usage;
    if (has_launcher(runner) || getrusage(RUSAGE_CHILDREN, &usage) != 0)
        return NAN;
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

static _Noreturn void become_pipe(const Runner *runner, const char *script,
                                  const int descriptors[3])
{
    bool ok = setsid() >= 0;
    guardian_adopt(&runner->guardian, getpid());
    /* If the driver was started without a standard stream, one of these may have its number. */
    int moved[3];
    for (int i = 0; i < 3; i++) {
        const int own =
            descriptors[i] < 0 ? open("/dev/null", O_RDONLY | O_CLOEXEC) : descriptors[i];
        moved[i] = fcntl(own, F_DUPFD_CLOEXEC, 3);
    }
    for (int i = 0; i < 3; i++)
        ok = ok && dup2(moved[i], i) >= 0;
    if (ok)
        execl("/bin/sh", "sh", "-c", script, (char *)NULL);
    _exit(EXIT_FAILURE);
}

/* `input` is -1 for none, and `output` -1 for the pipe's spool. */
static bool start(Runner *runner, Child *child, bool is_launched, int input, int output)
{
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, there would be no status to wait for */
    if ((!runner->guardian.process && !guardian_start(&runner->guardian, has_launcher(runner))) ||
        !spool_open(&child->log) || (output < 0 && !spool_open(&child->pipe->output)))
        return false;
    CLEANUP(text_free) Text script = {0};
    CLEANUP(text_free) Text launched = {0};
    pipe_script(child->pipe, &script);
    if (is_launched && has_launcher(runner)) {
        text_printf(&launched, "%s sh -c ", runner->launcher);
        text_append_quoted(&launched, script.data);
    }
    const int log = fileno(child->log.file);
    fcntl(log, F_SETFL, O_APPEND); /* the stages share it */
    const pid_t process = fork();
    if (process == 0)
        become_pipe(
            runner, launched.length ? launched.data : script.data,
            (const int[]){input, output < 0 ? fileno(child->pipe->output.file) : output, log});
    child->process = process > 0 ? process : 0;
    return process > 0 || fail("cannot start a shell: %s", strerror(errno));
}

/* A launcher that fails may have lost some of the output, whatever the stages say. */
static void conclude(const Runner *runner, Child *child, int status)
{
    guardian_release(&runner->guardian, child->process);
    child->process = 0;
    pipe_take_log(child->pipe, &child->log);
    child->pipe->lacks_room = !pipe_succeeded(child->pipe) && !spool_has_room(&child->log);
    spool_close(&child->log);
    spool_take_written(&child->pipe->output);
    if (status != 0 && pipe_succeeded(child->pipe))
        child->pipe->status[0] = -1;
}

static void cancel(const Runner *runner, Child *children, size_t count)
{
    for (Child *child = children; child < children + count; child++)
        if (child->process)
            guardian_end(&runner->guardian, child->process);
    for (Child *child = children; child < children + count; child++) {
        while (child->process && waitpid(child->process, NULL, 0) < 0 && errno == EINTR)
            continue;
        if (child->process)
            guardian_release(&runner->guardian, child->process);
        child->process = 0;
        spool_close(&child->log);
    }
}

/* Returns the child that has ended; NULL on a request to stop, unless that came `earlier`. */
static Child *await_any(const Runner *runner, Child *children, size_t count, int earlier)
{
    while (signals_stop() == earlier) {
        int status;
        const pid_t ended = waitpid(-1, &status, 0);
        if (ended < 0 && errno != EINTR)
            break;
        for (Child *child = children; child < children + count && ended > 0; child++)
            if (child->process == ended) {
                conclude(runner, child, status);
                return child;
            }
    }
    return NULL;
}

/* The pipes of a batch that have been started and not yet taken, each at its index modulo `size`.
 */
typedef struct {
    Pipe *pipes;
    Child *children;
    size_t size, started, taken;
    int running;
} Window;

static size_t slot_of(const Window *window, size_t index)
{
    return window->size ? index % window->size : 0;
}

static bool fill_window(Runner *runner, const PipeBatch *batch, Window *window)
{
    for (; window->started < batch->count && window->started < window->taken + window->size &&
           (window->running == 0 || window->running < runner->jobs);
         window->started++, window->running++) {
        const size_t slot = slot_of(window, window->started);
        window->children[slot].pipe = &window->pipes[slot];
        batch->make(batch->context, window->started, &window->pipes[slot]);
        if (!start(runner, &window->children[slot], true, -1, -1))
            return false;
    }
    return true;
}

/* The next pipes are started before a finished one is taken, which may take a while. */
static bool advance(Runner *runner, const PipeBatch *batch, Window *window)
{
    if (signals_stop() || !fill_window(runner, batch, window))
        return false;
    const size_t slot = slot_of(window, window->taken);
    if (!window->children[slot].process) {
        const bool ok = batch->take(batch->context, window->taken++, &window->pipes[slot]);
        pipe_free(&window->pipes[slot]);
        return ok;
    }
    const Child *const ended = await_any(runner, window->children, window->size, 0);
    window->running--;
    return ended && (pipe_succeeded(ended->pipe) || pipe_report_failure(ended->pipe));
}

bool runner_run_batch(Runner *runner, const PipeBatch *batch)
{
    const size_t size = LEAST_WAITING + WAITING_PER_JOB * (size_t)runner->jobs;
    SCOPED Pipe *pipes = allocate(size, sizeof *pipes);
    SCOPED Child *children = allocate(size, sizeof *children);
    Window window = {pipes, children, .size = size};
    bool ok = true;
    while (ok && window.taken < batch->count)
        ok = advance(runner, batch, &window);
    cancel(runner, children, size);
    for (size_t slot = 0; slot < size; slot++)
        pipe_free(&pipes[slot]);
    return ok;
}

static bool open_channel(int ends[2])
{
    if (pipe(ends) != 0)
        return fail("cannot make a pipe: %s", strerror(errno));
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    return true;
}

/* A stage that stops reading is for its own status to explain. */
static bool feed(int descriptor, Extract input, int earlier)
{
    char chunk[1 << 16];
    for (uint64_t done = input.start; done < input.end && signals_stop() == earlier;) {
        const size_t size = input.end - done < sizeof chunk ? input.end - done : sizeof chunk;
        if (!spool_read(input.spool, done, chunk, size))
            return false;
        const ssize_t written = write(descriptor, chunk, size);
        if (written < 0 && errno != EINTR)
            break;
        done += written > 0 ? (uint64_t)written : 0;
    }
    return true;
}

bool runner_filter(Runner *runner, Pipe *pipe, const Extract *inputs, size_t count)
{
    const int earlier = signals_stop();
    Child child = {.pipe = pipe};
    int ends[2];
    if (!open_channel(ends))
        return false;
    bool ok = start(runner, &child, false, ends[0], -1);
    close(ends[0]);
    signal(SIGPIPE, SIG_IGN);
    for (size_t i = 0; i < count && ok; i++)
        ok = feed(ends[1], inputs[i], earlier);
    signal(SIGPIPE, SIG_DFL);
    close(ends[1]);
    ok = ok && await_any(runner, &child, 1, earlier);
    cancel(runner, &child, 1);
    return ok;
}

/* A pipe that ends without a byte has its own reason, to which a reader's complaint adds nothing.
 */
static bool has_output(int descriptor)
{
    struct pollfd first = {descriptor, POLLIN, 0};
    while (poll(&first, 1, -1) < 0 && errno == EINTR)
        continue;
    return first.revents & POLLIN;
}

bool runner_read(Runner *runner, Pipe *pipe, OutputReader *read, void *context)
{
    Child child = {.pipe = pipe};
    int ends[2];
    if (!open_channel(ends))
        return false;
    const bool started = start(runner, &child, true, -1, ends[1]);
    close(ends[1]);
    const bool is_empty = !started || !has_output(ends[0]),
               was_read = !is_empty && read(context, ends[0]);
    close(ends[0]);
    const bool ended = started && await_any(runner, &child, 1, 0);
    cancel(runner, &child, 1);
    if (!ended)
        return false;
    bool is_to_blame = !pipe_succeeded(pipe) && (was_read || is_empty);
    for (int i = 0; i < pipe->stages; i++)
        is_to_blame = is_to_blame || pipe_stage_failed(pipe, i);
    if (is_to_blame)
        return pipe_report_failure(pipe);
    messages_show(&pipe->messages);
    return was_read ||
           (is_empty && fail("this wrote nothing: %s", pipe->stage[pipe->stages - 1].data));
}
