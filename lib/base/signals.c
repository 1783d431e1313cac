#include "base/signals.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/language.h"

static volatile sig_atomic_t stop_signal, suspension_socket;
static const char *_Atomic guarded_file;

static void handle(int number, void handler(int))
{
    struct sigaction old;
    if (sigaction(number, NULL, &old) == 0 && (old.sa_handler != SIG_IGN || number == SIGALRM))
        sigaction(number,
                  &(struct sigaction){.sa_handler = handler,
                                      .sa_flags = number == SIGTSTP ? SA_RESTART : 0},
                  NULL);
}

static void die_by(int number)
{
    signals_remove_guarded_file();
    signal(number, SIG_DFL);
    raise(number);
}

static void tick(int number)
{
    (void)number;
    alarm(1);
}

static void request_stop(int number)
{
    stop_signal = number;
    handle(SIGALRM, tick);
    alarm(1);
}

void signals_allow_clean_stop(void)
{
    handle(SIGINT, request_stop);
    handle(SIGTERM, request_stop);
}

int signals_stop(void)
{
    return stop_signal;
}

void signals_raise_stop(void)
{
    if (stop_signal)
        die_by(stop_signal);
}

void signals_guard_file(const char *path)
{
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                SIGPIPE, SIGXCPU, SIGUSR1, SIGUSR2};
    guarded_file = path;
    for (int i = 0; i < LENGTH(fatal) && path; i++)
        handle(fatal[i], die_by);
}

void signals_remove_guarded_file(void)
{
    const char *const path = guarded_file;
    if (path)
        unlink(path);
}

static void suspend(int number)
{
    (void)number;
    const int error = errno;
    send(suspension_socket, "STOP\n", 5, MSG_NOSIGNAL);
    raise(SIGSTOP);
    send(suspension_socket, "CONT\n", 5, MSG_NOSIGNAL);
    errno = error;
}

void signals_pass_on_suspension(int socket)
{
    suspension_socket = socket;
    handle(SIGTSTP, socket < 0 ? SIG_DFL : suspend);
}
