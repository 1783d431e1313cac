/* The stream reader under each policy, and the header's parser without its checksum in the way. */
#include <string.h>

#include "base/memory.h"
#include "fuzz.h"
#include "io/streams/stream_reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (DamagePolicy policy = DAMAGE_FAILS; policy <= DAMAGE_ONLY_AT_END; policy++) {
        CLEANUP(stream_reader_close)
        StreamReader reader = {.input.files = as_file(data, size), .policy = policy};
        for (StreamEvent event;
             (event = stream_next(&reader)) != STREAM_DONE && event != STREAM_FAILED;)
            continue;
    }
    SCOPED char *lines = memcpy(allocate(size + 1, 1), data, size);
    StreamHeader header = {0};
    stream_parse_header(lines, STREAM_PLAIN + (int)(size % STREAM_EXTENDED), &header);
    SCOPED char *command = stream_note(&header, "command");
    text_free(&header.notes);
    return command && strchr(command, '\n') ? (__builtin_trap(), 1) : 0;
}
