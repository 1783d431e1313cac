/* A pool of threads for loops whose items are independent. */
#pragma once

typedef struct Pool Pool;
typedef void PoolTask(void *context, int item);

/* The cores that this process may run on. */
int pool_available_cores(void);

Pool *pool_create(int threads);
void pool_free(Pool *pool);

/* A NULL pool is the calling thread alone. */
int pool_threads(const Pool *pool);

/* Runs task(context, 0 .. items - 1) and waits. Each thread takes the same consecutive items
 * every time, so their data stay in its cache. */
void pool_run(Pool *pool, int items, PoolTask *task, void *context);
