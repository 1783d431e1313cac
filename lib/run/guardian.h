/* A process that outlives the driver just long enough to end its stages.
 *
 * Each pipe runs in a session of its own, so that all of it can be ended at once, and so that no
 * stage can wait for the terminal. The price is that no signal to the driver reaches it. The
 * guardian makes up for that: it is told each pipe's process group, stops and continues them with
 * the driver, and ends them when the driver's end of its input closes, even by SIGKILL. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    pid_t process; /* 0 until it is started */
    int orders;    /* the descriptor that it reads */
} Guardian;

bool guardian_start(Guardian *guardian, bool has_launcher);
void guardian_stop(Guardian *guardian);

/* A pipe's first process calls this for itself, so that there is no moment without a guard. */
void guardian_adopt(const Guardian *guardian, pid_t group);
void guardian_release(const Guardian *guardian, pid_t group);

/* Sends SIGTERM, which lets srun cancel its job, and a second later SIGKILL. With a launcher, which
 * may need longer to release its job, that waits for up to half a minute. */
void guardian_end(const Guardian *guardian, pid_t group);
