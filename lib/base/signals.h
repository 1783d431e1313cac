/* How a tool ends on a signal. A handler has only globals to work with, and the library's only ones
 * are here. A signal that the tool was started to ignore stays ignored. */
#pragma once

/* From now on SIGINT and SIGTERM only ask for a stop. Once one has, a blocked system call is
 * interrupted every second. */
void signals_allow_clean_stop(void);

/* The signal that asked for it, or 0. */
int signals_stop(void);

/* Ends the process by that signal, if there was one, so that a calling shell stops too. */
void signals_raise_stop(void);

/* Names a file, or NULL for none, to be removed if a signal ends the process. */
void signals_guard_file(const char *path);
void signals_remove_guarded_file(void);

/* On Ctrl-Z, the line STOP is sent to this socket, and on going on the line CONT. -1 ends that. */
void signals_pass_on_suspension(int socket);
