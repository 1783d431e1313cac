#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"

/* A pass over a lattice can take less time than waking a thread, so waiters poll first. They
 * yield as they do, which leaves the core to the rest of a pipe. */
enum { POLLS_PER_YIELD = 40000, YIELDS_BEFORE_SLEEP = 20, STACK_BYTES = 1 << 20 };

struct Pool {
    pthread_t *workers;
    int threads;
    atomic_int ranks_taken;
    atomic_long rounds_started, shares_finished;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    PoolTask *task; /* NULL tells the workers to leave */
    void *context;
    int items;
};

static void await(Pool *pool, const atomic_long *counter, long target)
{
    for (int poll = 1; poll <= POLLS_PER_YIELD * YIELDS_BEFORE_SLEEP; poll++) {
        if (*counter >= target)
            return;
        if (poll % POLLS_PER_YIELD == 0)
            sched_yield();
    }
    pthread_mutex_lock(&pool->mutex);
    while (*counter < target)
        pthread_cond_wait(&pool->changed, &pool->mutex);
    pthread_mutex_unlock(&pool->mutex);
}

static void increment(Pool *pool, atomic_long *counter)
{
    ++*counter;
    pthread_mutex_lock(&pool->mutex);
    pthread_mutex_unlock(&pool->mutex);
    pthread_cond_broadcast(&pool->changed);
}

static void run_share(const Pool *pool, int rank)
{
    const long items = pool->items;
    for (long item = items * rank / pool->threads; item < items * (rank + 1) / pool->threads;
         item++)
        pool->task(pool->context, (int)item);
}

static void *work(void *argument)
{
    Pool *const pool = argument;
    const int rank = ++pool->ranks_taken;
    for (long round = 1;; round++) {
        await(pool, &pool->rounds_started, round);
        if (!pool->task)
            return NULL;
        run_share(pool, rank);
        increment(pool, &pool->shares_finished);
    }
}

Pool *pool_create(int threads)
{
    Pool *const pool = allocate(1, sizeof *pool);
    pool->workers = allocate((size_t)threads, sizeof *pool->workers);
    pthread_mutex_init(&pool->mutex, NULL);
    pthread_cond_init(&pool->changed, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    /* The workers inherit a full mask, so that a signal interrupts the thread that writes. */
    sigset_t all, usual;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    /* Results do not depend on the number of threads, so fewer will do if one cannot start. */
    for (pool->threads = 1; pool->threads < threads; pool->threads++)
        if (pthread_create(&pool->workers[pool->threads], &attributes, work, pool) != 0)
            break;
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    pthread_attr_destroy(&attributes);
    return pool;
}

void pool_free(Pool *pool)
{
    if (!pool)
        return;
    pool->task = NULL;
    increment(pool, &pool->rounds_started);
    for (int rank = 1; rank < pool->threads; rank++)
        pthread_join(pool->workers[rank], NULL);
    free(pool->workers);
    free(pool);
}

int pool_threads(const Pool *pool)
{
    return pool ? pool->threads : 1;
}

void pool_run(Pool *pool, int items, PoolTask *task, void *context)
{
    if (pool_threads(pool) == 1 || items == 1) {
        for (int item = 0; item < items; item++)
            task(context, item);
        return;
    }
    pool->task = task;
    pool->context = context;
    pool->items = items;
    increment(pool, &pool->rounds_started);
    run_share(pool, 0);
    await(pool, &pool->shares_finished, pool->rounds_started * (pool->threads - 1));
}

typedef struct {
    _Alignas(64) atomic_int state; /* twice the legs done, and 1 more while a thread has it */
} Runner;

typedef struct {
    RelayTask *task;
    void *context;
    Runner *runners;
    long count, legs, threads;
} Relay;

/* Runs the next leg of one task. False if the task is finished, or if another thread is running it;
 * that thread will then go on to its next leg. */
static bool run_leg(const Relay *relay, long runner)
{
    atomic_int *const state = &relay->runners[runner].state;
    int seen = *state;
    if (seen % 2 || seen == 2 * relay->legs ||
        !atomic_compare_exchange_strong(state, &seen, seen + 1))
        return false;
    relay->task(relay->context, (int)runner, seen / 2);
    *state = seen + 2;
    return true;
}

static void run_relay(void *context, int rank)
{
    const Relay *const relay = context;
    const long first = relay->count * rank / relay->threads,
               end = relay->count * (rank + 1) / relay->threads;
    for (bool moved = true; moved;) {
        moved = false;
        for (long runner = first; runner < end; runner++)
            moved = run_leg(relay, runner) || moved;
    }
    for (long back = 1; back <= relay->count;)
        back += !run_leg(relay, (first + relay->count - back) % relay->count);
}

void pool_relay(Pool *pool, int runners, int legs, RelayTask *task, void *context)
{
    SCOPED Runner *states = allocate_aligned((size_t)runners, sizeof *states);
    Relay relay = {task, context, states, runners, legs, runners > 1 ? pool_threads(pool) : 1};
    pool_run(pool, (int)relay.threads, run_relay, &relay);
}
