/* The few things that we add to C. */
#pragma once

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* Calls release(&variable) when the variable goes out of scope. */
#define CLEANUP(release) __attribute__((cleanup(release)))
