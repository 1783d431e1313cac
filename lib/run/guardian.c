#include "run/guardian.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/report.h"
#include "base/signals.h"

/* It is a shell, so that killing the driver by its name spares it. Its argument is the seconds of
 * grace. A stage may make a process group of its own, as timeout does, so each signal also goes to
 * the pipe's session, whose number is the group's. */
static const char script[] =
    "grace=$1\n"
    "send() {\n"
    "    signal=$1 reached=1; shift\n"
    "    for group; do\n"
    "        pkill \"-$signal\" -s \"${group#-}\" || kill -s \"$signal\" -- \"$group\" && "
    "reached=0\n"
    "    done\n"
    "    return $reached\n"
    "}\n"
    "end() {\n"
    "    send TERM \"$@\"\n"
    "    waited=0\n"
    "    while [ $waited -lt $grace ] && send CONT \"$@\"; do sleep 1; waited=$((waited + 1)); "
    "done\n"
    "    send KILL \"$@\"\n"
    "}\n"
    "groups=' '\n"
    "while read -r order group; do\n"
    "    case $order in\n"
    "    adopt) groups=\"$groups-$group \" ;;\n"
    "    release) groups=\"${groups%% -$group *} ${groups#* -$group }\" ;;\n"
    "    end) end \"-$group\" & ;;\n"
    "    *) send \"$order\" $groups ;;\n"
    "    esac\n"
    "done\n"
    "[ \"$groups\" = ' ' ] || end $groups\n";

/* The orders go through a socket, since writing to one need not raise SIGPIPE. */
bool guardian_start(Guardian *guardian, bool has_launcher)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return fail("cannot run other programs: %s", strerror(errno));
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    const pid_t process = fork();
    if (process == 0) {
        const int nothing = open("/dev/null", O_WRONLY);
        if (setsid() >= 0 && dup2(ends[0], STDIN_FILENO) >= 0 &&
            dup2(nothing, STDOUT_FILENO) >= 0 && dup2(nothing, STDERR_FILENO) >= 0)
            execl("/bin/sh", "sh", "-c", script, "sh", has_launcher ? "30" : "1", (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    const int error = errno;
    close(ends[0]);
    if (process < 0) {
        close(ends[1]);
        return fail("cannot run other programs: %s", strerror(error));
    }
    *guardian = (Guardian){process, ends[1]};
    signals_pass_on_suspension(guardian->orders);
    return true;
}

void guardian_stop(Guardian *guardian)
{
    if (!guardian->process)
        return;
    signals_pass_on_suspension(-1);
    close(guardian->orders);
    while (waitpid(guardian->process, NULL, 0) < 0 && errno == EINTR)
        continue;
    *guardian = (Guardian){0};
}

static void give_order(const Guardian *guardian, const char *order, pid_t group)
{
    char line[64];
    const int length = snprintf(line, sizeof line, "%s %ld\n", order, (long)group);
    while (send(guardian->orders, line, (size_t)length, MSG_NOSIGNAL) < 0 && errno == EINTR)
        continue;
}

void guardian_adopt(const Guardian *guardian, pid_t group)
{
    give_order(guardian, "adopt", group);
}

void guardian_release(const Guardian *guardian, pid_t group)
{
    give_order(guardian, "release", group);
}

void guardian_end(const Guardian *guardian, pid_t group)
{
    give_order(guardian, "end", group);
}
