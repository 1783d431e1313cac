/* Messages about the items of a list. Those of one kind are given once, with a count. */
#pragma once

#include "base/doubts.h"

typedef enum { NOTE_REMARK, NOTE_WARNING, NOTE_ERROR } Severity;

typedef struct {
    const char *format; /* which makes the kind */
    Severity severity;
    Text first;
    size_t count;
} Note;

/* Zeroed, it is empty, and holds its messages until notes_close. */
typedef struct {
    bool at_once; /* the first of each kind cannot wait, as in a run of hours */
    bool omits_remarks;
    Note *kinds;
    size_t count;
    size_t unsettled; /* the runs so far that were found too short, or not mixed */
    Doubts doubts;    /* of the present item */
    Text unfiled;     /* each warning and error in full, a line each, for a table's comments */
} Notes;

void notes_add(Notes *notes, Severity severity, const char *format, ...) PRINTF_LIKE(3);

/* As report, warning and fail. */
#define note_remark(notes, ...) notes_add(notes, NOTE_REMARK, __VA_ARGS__)
#define note_warning(notes, ...) note_doubt(notes, DOUBT_RESULTS, __VA_ARGS__)
#define note_failure(notes, ...) (notes_add(notes, NOTE_ERROR, __VA_ARGS__), false)

/* A warning that bears on only some of the results. */
#define note_doubt(notes, doubt, ...)                                                              \
    ((notes)->doubts |= (doubt), notes_add(notes, NOTE_WARNING, __VA_ARGS__))

void notes_close(Notes *notes);

/* The same, without showing them. */
void notes_discard(Notes *notes);
