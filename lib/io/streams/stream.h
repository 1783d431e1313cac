/* The stream format, as docs/reference/streams.md specifies it: segments of a header, frames and an
 * end. */
#pragma once

#include "base/text.h"
#include "io/files/output.h"
#include "lattice/ensemble.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "frames are used in place, which needs a little-endian machine"
#endif

#define STREAM_END_TAG "phi4-end"
#define STREAM_CHECKSUM_KEY "crc32 "

/* A segment has the lowest version that can hold it: the second adds weights to the frames, and the
 * third a coupling beyond the quartic, or several components. */
enum { STREAM_PLAIN = 1, STREAM_WEIGHTED = 2, STREAM_EXTENDED = 3 };
enum { MAX_CHAINS = 1 << 20, MAX_HEADER_BYTES = 1 << 22 };

typedef struct {
    Ensemble ensemble;
    uint64_t seed;
    int chains;
    Text notes;       /* the other lines, "key value\n": algorithm, its parameters, command */
    bool is_weighted; /* its frames have the number ln w */
    /* With a model of density q, w is exp(−S)/q. It weights a frame only if the model drew it. */
    enum { MODEL_NONE, MODEL_SAMPLED, MODEL_EVALUATED } model;
} StreamHeader;

/* After the field come the logarithm of its weight, if it has one, and the checksum. */
typedef struct {
    uint64_t chain, traj;
    double field[];
} Frame;

typedef struct {
    char tag[8];
    uint64_t frames, checksum;
} StreamEnd;

uint32_t stream_checksum(const void *data, size_t size);

size_t frame_size(const Theory *theory, bool is_weighted);
size_t stream_frame_size(const StreamHeader *header);
void frame_seal(Frame *frame, size_t size);

/* Whether the last 8 bytes of a frame or an end are the checksum of the others. */
bool stream_record_is_intact(const void *record, size_t size);

bool stream_write_header(Output *output, const StreamHeader *header);
bool stream_write_end(Output *output, uint64_t frames);

/* Reads the lines between a header's first and its checksum, which it overwrites.
 * Returns what is wrong with them, or NULL. */
const char *stream_parse_header(char *lines, int version, StreamHeader *header);

/* The value of the first note with this key, to be freed, or NULL. */
char *stream_note(const StreamHeader *header, const char *key);

/* The same as a number; nan if it is missing, or is none. */
double stream_number(const StreamHeader *header, const char *key);
