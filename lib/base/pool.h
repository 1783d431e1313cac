/* A pool of threads for loops whose items are independent. */
#pragma once

typedef struct Pool Pool;
typedef void PoolTask(void *context, int item);

/* Waiting threads poll, so there should be no more than there are cores. */
Pool *pool_create(int threads);
void pool_free(Pool *pool);

/* A NULL pool is the calling thread alone. */
int pool_threads(const Pool *pool);

/* Runs task(context, 0 .. items - 1) and waits. Each thread takes the same consecutive items
 * every time, so their data stay in its cache. */
void pool_run(Pool *pool, int items, PoolTask *task, void *context);

/* Runs task(context, runner, leg) for each runner's legs in order, and waits. Each thread has its
 * own runners, as above, but once they are home it takes over others' between their legs. */
typedef void RelayTask(void *context, int runner, int leg);
void pool_relay(Pool *pool, int runners, int legs, RelayTask *task, void *context);
