#include "io/streams/stream.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#ifdef PHI4_ISAL
#include <isa-l/crc.h>
#else
#include <zlib.h>
#endif

#include "base/memory.h"
#include "base/number.h"
#include "io/files/input.h"
#include "lattice/action.h"

/* Before a key, it says that the frames mean something else to a reader that ignores the key. */
#define ESSENTIAL_MARK '!'

uint32_t stream_checksum(const void *data, size_t size)
{
#ifdef PHI4_ISAL
    return crc32_gzip_refl(0, data, size);
#else
    return (uint32_t)crc32_z(0, data, size);
#endif
}

size_t frame_size(const Theory *theory, bool is_weighted)
{
    return sizeof(Frame) + (theory_field_length(theory) + is_weighted) * sizeof(double) +
           sizeof(uint64_t);
}

size_t stream_frame_size(const StreamHeader *header)
{
    return frame_size(&header->ensemble.theory, header->is_weighted);
}

static void seal(void *record, size_t size)
{
    const uint64_t checksum = stream_checksum(record, size - sizeof checksum);
    memcpy((char *)record + size - sizeof checksum, &checksum, sizeof checksum);
}

void frame_seal(Frame *frame, size_t size)
{
    seal(frame, size);
}

bool stream_record_is_intact(const void *record, size_t size)
{
    uint64_t checksum;
    memcpy(&checksum, (const char *)record + size - sizeof checksum, sizeof checksum);
    return checksum <= UINT32_MAX && checksum == stream_checksum(record, size - sizeof checksum);
}

static int version_for(const StreamHeader *header)
{
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (ensemble_has_optional_coupling(&header->ensemble, parameter))
            return STREAM_EXTENDED;
    return header->is_weighted ? STREAM_WEIGHTED : STREAM_PLAIN;
}

static void put_parameter(Text *text, const Ensemble *ensemble, Parameter parameter)
{
    const double value = ensemble_get(ensemble, parameter);
    if (isnan(value))
        return;
    if (ensemble_has_optional_coupling(ensemble, parameter))
        text_printf(text, "%c", ESSENTIAL_MARK);
    text_printf(text, "%s %s\n", parameter_info(parameter)->name, number_name(value).text);
}

bool stream_write_header(Output *output, const StreamHeader *header)
{
    const Ensemble *const ensemble = &header->ensemble;
    CLEANUP(text_free) Text text = {0};
    text_printf(&text, STREAM_MAGIC "%d\nsize %s\n", version_for(header),
                lattice_name(&ensemble->theory.lattice).text);
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        put_parameter(&text, ensemble, parameter);
    if (header->is_weighted && version_for(header) == STREAM_EXTENDED)
        text_printf(&text, "%cframes weighted\n", ESSENTIAL_MARK);
    if (header->model)
        text_printf(&text, "%cmodel %s\n", ESSENTIAL_MARK,
                    header->model == MODEL_SAMPLED ? "sampled" : "evaluated");
    text_printf(&text, "seed %" PRIu64 "\nchains %d\n%s", header->seed, header->chains,
                text_string(&header->notes));
    text_printf(&text, STREAM_CHECKSUM_KEY "%08" PRIx32 "\n",
                stream_checksum(text.data, text.length));
    return output_write(output, text.data, text.length);
}

bool stream_write_end(Output *output, uint64_t frames)
{
    StreamEnd end = {.frames = frames};
    memcpy(end.tag, STREAM_END_TAG, sizeof end.tag);
    seal(&end, sizeof end);
    return output_write(output, &end, sizeof end);
}

/* In the earlier versions the name of a later coupling is a note like any other. */
static bool has_parameter(int version, Parameter parameter)
{
    return version == STREAM_EXTENDED || !parameter_info(parameter)->is_optional ||
           !parameter_is_coupling(parameter);
}

static const char *parse_line(const char *key, const char *value, int version, StreamHeader *header)
{
    const bool is_essential = *key == ESSENTIAL_MARK;
    key += is_essential;
    Ensemble *const ensemble = &header->ensemble;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (!strcmp(key, parameter_info(parameter)->name) && has_parameter(version, parameter)) {
            double number;
            if (!number_parse(value, &number) || !isfinite(number))
                return "a parameter is not a finite number";
            if (parameter_defect(parameter, number))
                return parameter_defect(parameter, number);
            ensemble_set(ensemble, parameter, number);
            return NULL;
        }
    if (!strcmp(key, "size"))
        return lattice_parse(value, &ensemble->theory.lattice)
                   ? "size must be 1 to 4 extents of at least 2, with at most 2^30 sites"
                   : NULL;
    if (!strcmp(key, "seed"))
        return number_parse_count(value, &header->seed) ? NULL : "seed must be from 0 to 2^53 - 1";
    if (!strcmp(key, "chains")) {
        uint64_t chains;
        if (!number_parse_count(value, &chains) || chains < 1 || chains > MAX_CHAINS)
            return "chains must be from 1 to 2^20";
        header->chains = (int)chains;
        return NULL;
    }
    if (is_essential && !strcmp(key, "model") &&
        word_is_listed(" sampled evaluated ", value, strlen(value))) {
        header->model = *value == 's' ? MODEL_SAMPLED : MODEL_EVALUATED;
        return NULL;
    }
    if (is_essential && version == STREAM_EXTENDED && !strcmp(key, "frames") &&
        !strcmp(value, "weighted")) {
        header->is_weighted = true;
        return NULL;
    }
    if (is_essential) {
        text_clear(&header->notes);
        text_printf(&header->notes,
                    "the header has '!%.40s %.40s', which this release does not understand, and "
                    "may not ignore",
                    key, value);
        return header->notes.data;
    }
    text_printf(&header->notes, "%s %s\n", key, value);
    return NULL;
}

const char *stream_parse_header(char *lines, int version, StreamHeader *header)
{
    text_clear(&header->notes);
    *header = (StreamHeader){ensemble_usual(), .chains = 1, .notes = header->notes,
                             .is_weighted = version == STREAM_WEIGHTED};
    for (char *line; (line = strsep(&lines, "\n"));) {
        const char *const key = strsep(&line, " ");
        const char *const defect = *key ? parse_line(key, line ? line : "", version, header) : NULL;
        if (defect)
            return defect;
    }
    return theory_is_known(&header->ensemble.theory) ? ensemble_defect(&header->ensemble)
                                                     : "size, m2 and lambda are all needed";
}

char *stream_note(const StreamHeader *header, const char *key)
{
    const size_t length = strlen(key);
    for (const char *line = text_string(&header->notes); *line; line += strspn(line, "\n")) {
        if (!strncmp(line, key, length) && line[length] == ' ')
            return strndup(line + length + 1, strcspn(line + length + 1, "\n"));
        line += strcspn(line, "\n");
    }
    return NULL;
}

double stream_number(const StreamHeader *header, const char *key)
{
    char *const text = stream_note(header, key);
    double value;
    const bool is_number = text && number_parse(text, &value);
    free(text);
    return is_number ? value : NAN;
}
