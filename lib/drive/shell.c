#include "drive/shell.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/platform.h"
#include "base/text.h"

FILE *shell_open(const char *command, const char *mode)
{
    CLEANUP(text_free) Text line = {0};
    SCOPED char *folder = platform_own_folder();
    if (folder) {
        text_printf(&line, "PATH=");
        text_append_shell_word(&line, folder);
        text_printf(&line, ":$PATH; ");
    }
    text_printf(&line, "%s", command);
    FILE *const pipe = popen(line.data, mode); /* NOLINT(cert-env33-c): running it is the purpose */
    if (!pipe)
        report("cannot start a shell: %s", strerror(errno));
    return pipe;
}

bool shell_close(FILE *pipe, const char *what)
{
    return pclose(pipe) == 0 || fail("%s failed", what);
}
