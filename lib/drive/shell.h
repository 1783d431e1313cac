/* Running other programs, for the tools that drive them. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* As popen, with this program's folder first on the PATH, so that a build finds its siblings. */
FILE *shell_open(const char *command, const char *mode);

/* Fails, naming `what`, unless the command succeeded. */
bool shell_close(FILE *pipe, const char *what);

/* Runs a command to its end, with these descriptors for its output and its messages, and says
 * quietly whether it succeeded. A first request to stop, while it runs, kills all of it. */
bool shell_run(const char *command, int output, int messages);
