#include "io/streams/stream_reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/platform.h"

/* What is wrong at the reader's position; `what` is NULL if nothing is. */
typedef struct {
    const char *what;
    size_t size;  /* of the part that is broken, as far as that is known */
    bool foreign; /* it is not damage, so there is nothing to salvage */
} Fault;

static const Fault no_fault = {0};

static Fault identify_foreign_data(Input *input)
{
    const size_t available = input_peek(input, strlen(STREAM_MAGIC));
    const char *const data = input_data(input);
    size_t begun = 0;
    while (begun < available && data[begun] && data[begun] == STREAM_MAGIC[begun])
        begun++;
    if (begun == available)
        return (Fault){"the stream is cut inside a header", .size = begun};
    const char *const format = input_foreign_format(input);
    if (format)
        return (Fault){format, .foreign = true};
    size_t matching = 0;
    for (size_t i = 0; i < strlen(STREAM_MAGIC) && i < available; i++)
        matching += data[i] == STREAM_MAGIC[i];
    if (input->offset > 0 || matching > strlen(STREAM_MAGIC) / 2)
        return (Fault){"a header should start here, and is damaged or missing", .size = begun};
    return (Fault){"this is not a stream of configurations; a table goes to average, histogram or "
                   "fit-ep, and fields as text to cfg-convert",
                   begun, .foreign = true};
}

/* Finds the header's checksum line, and the header's whole size. */
static Fault delimit_header(Input *input, size_t *checked, size_t *size)
{
    const size_t key = strlen(STREAM_CHECKSUM_KEY);
    *checked = 0;
    for (size_t at = 0; at < MAX_HEADER_BYTES; at++) {
        if (input_peek(input, at + 1) <= at)
            return (Fault){"the stream is cut inside a header", .size = at};
        const char *const data = input_data(input);
        if (data[at] == '\0')
            return (Fault){"the header is damaged: it has no checksum line", .size = at};
        if (data[at] != '\n')
            continue;
        *size = at + 1;
        if (at - *checked >= key && !memcmp(data + *checked, STREAM_CHECKSUM_KEY, key))
            return no_fault;
        *checked = at + 1;
    }
    return (Fault){.what = "the header is damaged: it has no checksum line"};
}

static Fault read_header(StreamReader *reader)
{
    Input *const input = &reader->input;
    if (reader->policy != DAMAGE_ONLY_AT_END) /* a file to resume must be plain throughout */
        input_expect_gzip(input);
    if (!input_starts_with(input, STREAM_MAGIC))
        return identify_foreign_data(input);
    size_t checked, size;
    const Fault fault = delimit_header(input, &checked, &size);
    if (fault.what)
        return fault;
    const char *const data = input_data(input);
    char expected[32];
    const int length = snprintf(expected, sizeof expected, STREAM_CHECKSUM_KEY "%08" PRIx32 "\n",
                                stream_checksum(data, checked));
    if (size - checked != (size_t)length || memcmp(data + checked, expected, (size_t)length) != 0)
        return (Fault){.what = "the header is damaged: its checksum is wrong"};

    SCOPED char *lines = memcpy(allocate(checked + 1, 1), data, checked);
    char *rest;
    const long version = strtol(lines + strlen(STREAM_MAGIC), &rest, 10);
    if (version < STREAM_PLAIN || version > STREAM_EXTENDED || *rest != '\n')
        return (Fault){"the format's version is not 1, 2 or 3; a newer phi4-tools may read it",
                       .foreign = true};
    const char *const defect = stream_parse_header(rest, (int)version, &reader->header);
    if (defect)
        return (Fault){defect, .foreign = true};
    input_skip(input, size);
    reader->in_segment = true;
    reader->frames = 0;
    return no_fault;
}

static Fault read_end(StreamReader *reader)
{
    StreamEnd end;
    if (input_peek(&reader->input, sizeof end) < sizeof end)
        return (Fault){"the stream is cut inside its end marker", .size = sizeof end};
    memcpy(&end, input_data(&reader->input), sizeof end);
    if (!stream_record_is_intact(&end, sizeof end))
        return (Fault){"the end marker is damaged", .size = sizeof end};
    if (end.frames != reader->frames && reader->policy != DAMAGE_SKIPPED)
        return (Fault){.what = "the end marker counts other frames than there are"};
    input_skip(&reader->input, sizeof end);
    reader->in_segment = false;
    return no_fault;
}

static Fault read_frame(StreamReader *reader)
{
    Input *const input = &reader->input;
    const size_t size = stream_frame_size(&reader->header);
    Frame labels;
    if (input_peek(input, size) < size)
        return (Fault){"the stream is cut, or its end marker damaged", .size = size};
    memcpy(&labels, input_data(input), sizeof labels);
    if (labels.chain >= (uint64_t)reader->header.chains || labels.traj > MAX_COUNT ||
        !stream_record_is_intact(input_data(input), size))
        return (Fault){"the frame is damaged", .size = size};
    input_align(input);
    reader->frame = (const Frame *)input_data(input);
    input_skip(input, size);
    reader->frames++;
    return no_fault;
}

static Fault read_part(StreamReader *reader, StreamEvent *event)
{
    if (!reader->in_segment) {
        *event = STREAM_HEADER;
        return read_header(reader);
    }
    *event = input_starts_with(&reader->input, STREAM_END_TAG) ? STREAM_END : STREAM_FRAME;
    return *event == STREAM_END ? read_end(reader) : read_frame(reader);
}

/* A crash can leave a file longer than what reached the disk, and the rest reads as zeros. */
static bool is_torn_tail(Input *input, Fault fault)
{
    const size_t broken = input_peek(input, fault.size);
    input_skip(input, broken < fault.size ? broken : fault.size);
    for (size_t size; (size = input_peek(input, 1)) > 0; input_skip(input, size))
        if (*input_data(input) || memcmp(input_data(input), input_data(input) + 1, size - 1) != 0)
            return false;
    return !input->failed;
}

static void report_fault(const StreamReader *reader, Fault fault, uint64_t offset)
{
    char frame[64] = "";
    if (reader->in_segment)
        snprintf(frame, sizeof frame, ", frame %" PRIu64, reader->frames + 1);
    const bool skipping = reader->policy == DAMAGE_SKIPPED && !fault.foreign;
    const char *const advice = fault.foreign || skipping ? ""
                               : reader->in_segment || offset
                                   ? "; cfg-info --salvage keeps the whole frames"
                                   : "; make it again";
    (skipping ? warning : report)("%s: byte %" PRIu64 "%s: %s%s", reader->input.name, offset, frame,
                                  fault.what, advice);
}

/* Slides forward, a byte at a time, to the next part that is intact. False at the file's end. */
static bool resynchronise(StreamReader *reader, StreamEvent *event)
{
    Input *const input = &reader->input;
    for (;; input_skip(input, 1)) {
        const bool exhausted = input_peek(input, 1) == 0;
        if (reader->in_segment && (exhausted || input_starts_with(input, STREAM_MAGIC))) {
            reader->in_segment = false;
            *event = STREAM_END;
            return true;
        }
        if (exhausted)
            return false;
        if (!read_part(reader, event).what)
            return true;
        /* Damage can pass for the start of compressed data, which then yield no byte to skip. */
        if (input_peek(input, 1) == 0)
            return false;
    }
}

/* True when there is something to read; an empty file is an error unless it is being resumed. */
static bool find_data(StreamReader *reader)
{
    Input *const input = &reader->input;
    while (!reader->in_segment && (!input->is_open || input_peek(input, 1) == 0)) {
        if (!input_next_file(input))
            return false;
        if (input_peek(input, 1) == 0 && !input->failed && reader->policy != DAMAGE_ONLY_AT_END) {
            report("%s: empty, where a stream of configurations was expected", input->name);
            input->failed = true;
        }
    }
    return true;
}

static bool frame_fits_memory(const StreamReader *reader)
{
    const Lattice *const lattice = &reader->header.ensemble.theory.lattice;
    CLEANUP(text_free) Text purpose = {0};
    text_printf(&purpose, "%s: a lattice of %s", reader->input.name, lattice_name(lattice).text);
    return platform_has_memory(1.5 * (double)stream_frame_size(&reader->header), purpose.data);
}

StreamEvent stream_next(StreamReader *reader)
{
    while (find_data(reader)) {
        StreamEvent event;
        const Fault fault = read_part(reader, &event);
        if (reader->input.failed)
            break;
        const uint64_t offset = reader->input.offset;
        if (fault.what && reader->policy == DAMAGE_ONLY_AT_END &&
            is_torn_tail(&reader->input, fault))
            return STREAM_DONE;
        if (fault.what) {
            report_fault(reader, fault, offset);
            if (reader->policy != DAMAGE_SKIPPED || fault.foreign)
                return STREAM_FAILED;
            if (!resynchronise(reader, &event))
                continue;
        }
        reader->whole_size = reader->input.offset;
        return event != STREAM_HEADER || frame_fits_memory(reader) ? event : STREAM_FAILED;
    }
    return reader->input.failed ? STREAM_FAILED : STREAM_DONE;
}

void stream_reader_close(StreamReader *reader)
{
    input_close(&reader->input);
    text_free(&reader->header.notes);
}
