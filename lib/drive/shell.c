#include "drive/shell.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/platform.h"
#include "base/signals.h"
#include "base/text.h"

static Text with_own_path(const char *command)
{
    Text line = {0};
    SCOPED char *folder = platform_own_folder();
    if (folder) {
        text_printf(&line, "PATH=");
        text_append_shell_word(&line, folder);
        text_printf(&line, ":$PATH; ");
    }
    text_printf(&line, "%s", command);
    return line;
}

FILE *shell_open(const char *command, const char *mode)
{
    CLEANUP(text_free) Text line = with_own_path(command);
    FILE *const pipe = popen(line.data, mode); /* NOLINT(cert-env33-c): running it is the purpose */
    if (!pipe)
        report("cannot start a shell: %s", strerror(errno));
    return pipe;
}

bool shell_close(FILE *pipe, const char *what)
{
    return pclose(pipe) == 0 || fail("%s failed", what);
}

bool shell_run(const char *command, int output, int messages)
{
    CLEANUP(text_free) Text line = with_own_path(command);
    const pid_t child = fork();
    if (child < 0)
        return fail("cannot start a shell: %s", strerror(errno));
    setpgid(child, child); /* in both processes, whichever comes first */
    if (child == 0) {
        if (dup2(output, STDOUT_FILENO) >= 0 && dup2(messages, STDERR_FILENO) >= 0)
            execl("/bin/sh", "sh", "-c", line.data, (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    int status = -1;
    for (const int earlier = signals_stop(); waitpid(child, &status, 0) < 0 && errno == EINTR;)
        if (signals_stop() && !earlier)
            kill(-child, SIGKILL);
    return status == 0;
}
