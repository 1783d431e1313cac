/* Running other programs, for the tools that drive them. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* As popen, with this program's folder first on the PATH, so that a build finds its siblings. */
FILE *shell_open(const char *command, const char *mode);

/* Fails, naming `what`, unless the command succeeded. */
bool shell_close(FILE *pipe, const char *what);
