/* The limit of each column of each sequence, as `extrapolate` writes and draws it. */
#pragma once

#include "io/tables/table_writer.h"
#include "limits/sequences.h"
#include "stats/extrapolation.h"

typedef enum { TOWARDS_AUTO = -1, TOWARDS_ZERO, TOWARDS_INFINITY } Towards;
#define TOWARDS_NAMES "zero|infinity"

typedef enum { APPROACH_AUTO, APPROACH_POWER, APPROACH_EXPONENTIAL } Approach;
#define APPROACH_NAMES "auto|power|exponential"

typedef struct {
    SequenceOptions sequences;
    Towards towards;
    Approach approach;
    bool form_is_known; /* so no other is tried */
    Form form;          /* with the powers nan if none were given */
} LimitOptions;

typedef struct {
    SequencePoint *points; /* by falling x */
    size_t count;          /* 0 if there was nothing to fit */
    Extrapolation fit;
} Limit;

/* Settles `towards` if it was not given, and says which way it has guessed. */
bool limits_find_direction(const Sequences *sequences, LimitOptions *options, Notes *notes);

/* `limits` has room for every column of every sequence. Those of a failed sequence stay empty. */
bool limits_write(TableWriter *table, const Sequences *sequences, const LimitOptions *options,
                  Limit *limits);

/* To the file of this name, with a panel for each column. */
bool limits_draw(const Sequences *sequences, const LimitOptions *options, const Limit *limits,
                 const char *path);
