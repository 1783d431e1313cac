/* Reads and verifies streams. Start one as {.input.files = ...}. */
#pragma once

#include "io/files/input.h"
#include "io/streams/stream.h"

typedef enum {
    STREAM_HEADER, /* a segment starts: see `header` */
    STREAM_FRAME,  /* see `frame`, which is valid until the next call */
    STREAM_END,    /* the segment is over */
    STREAM_DONE,   /* so is the input */
    STREAM_FAILED, /* and the reason has been reported */
} StreamEvent;

typedef enum {
    DAMAGE_FAILS,
    DAMAGE_SKIPPED,     /* warn, and go on with the next whole frame or segment */
    DAMAGE_ONLY_AT_END, /* a torn tail, zeros included, ends the input, with `in_segment` as it was
                         */
} DamagePolicy;

typedef struct {
    Input input;
    DamagePolicy policy;
    StreamHeader header;
    const Frame *frame;
    uint64_t frames;     /* so far in this segment */
    uint64_t whole_size; /* of the file, up to the end of the last intact part */
    bool in_segment;
} StreamReader;

StreamEvent stream_next(StreamReader *reader);
void stream_reader_close(StreamReader *reader);
