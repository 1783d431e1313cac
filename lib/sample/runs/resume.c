#include "sample/runs/resume.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/number.h"
#include "io/streams/stream_reader.h"
#include "lattice/label.h"
#include "sample/runs/tuning_header.h"

const Checkpoint *resume_find(const Checkpoints *saved, const Ensemble *ensemble)
{
    for (size_t i = 0; i < saved->count; i++)
        if (ensemble_equal(&saved->items[i].header.ensemble, ensemble))
            return &saved->items[i];
    return NULL;
}

static const char *segment_defect(const Checkpoint *earlier, const StreamHeader *header,
                                  const char *command, const char *tool)
{
    const double thermalised = stream_number(header, "thermalized");
    if (!command || strcspn(command, " ") != strlen(tool) ||
        strncmp(command, tool, strlen(tool)) != 0 || !tuning_is_in(header) ||
        !(thermalised >= 0 && thermalised <= (double)MAX_COUNT))
        return "another program wrote it";
    if (!(stream_number(header, "sampler") <= SAMPLER_REVISION))
        return "a newer release wrote it";
    return earlier && (earlier->header.seed != header->seed ||
                       earlier->header.chains != header->chains ||
                       earlier->header.is_weighted != header->is_weighted)
               ? "it holds several runs"
               : NULL;
}

static Checkpoint *begin_segment(Checkpoints *saved, const StreamReader *reader, const char *tool)
{
    const StreamHeader *const header = &reader->header;
    Checkpoint *checkpoint = (Checkpoint *)resume_find(saved, &header->ensemble);
    free(saved->command);
    saved->command = stream_note(header, "command");
    const char *const defect = segment_defect(checkpoint, header, saved->command, tool);
    if (defect) {
        report("%s: cannot be resumed, since %s; make a new file with another seed",
               reader->input.name, defect);
        return NULL;
    }
    if (!checkpoint) {
        saved->items = grow(saved->items, saved->count, sizeof *saved->items);
        checkpoint = &saved->items[saved->count++];
        *checkpoint =
            (Checkpoint){.offsets = allocate(2 * (size_t)header->chains, sizeof(uint64_t))};
    }
    text_free(&checkpoint->header.notes);
    checkpoint->header = *header;
    checkpoint->header.notes = (Text){0};
    text_printf(&checkpoint->header.notes, "%s", text_string(&header->notes));
    return checkpoint;
}

static bool add_frame(Checkpoint *checkpoint, const StreamReader *reader, double every)
{
    const uint64_t chains = (uint64_t)checkpoint->header.chains, number = checkpoint->frames++;
    const uint64_t round = number / chains + 1;
    checkpoint->offsets[number % (2 * chains)] =
        reader->whole_size - stream_frame_size(&reader->header);
    return (reader->frame->chain == number % chains &&
            (double)reader->frame->traj == (double)round * every) ||
           fail("%s: cannot be resumed, since frames are missing or repeated before byte %" PRIu64,
                reader->input.name, reader->whole_size);
}

static bool scan(Checkpoints *saved, const Output *file, const char *tool)
{
    CLEANUP(stream_reader_close) StreamReader reader = {.policy = DAMAGE_ONLY_AT_END};
    input_borrow(&reader.input, file->descriptor, file->name);
    Checkpoint *checkpoint = NULL;
    double every = NAN;
    for (StreamEvent event; (event = stream_next(&reader)) != STREAM_DONE;) {
        if (event == STREAM_HEADER) {
            checkpoint = begin_segment(saved, &reader, tool);
            every = stream_number(&reader.header, "every");
        }
        if (event == STREAM_FAILED || !checkpoint ||
            (event == STREAM_FRAME && !add_frame(checkpoint, &reader, every)))
            return false;
    }
    saved->whole_size = reader.whole_size;
    saved->unfinished = reader.in_segment;
    saved->last_frames = reader.frames;
    return true;
}

/* More configurations and more ensembles may be asked for; resume_prepare checks the latter. */
static bool may_change(const Option *option)
{
    return option->unrecorded || option->type == OPTION_LIST ||
           word_is_listed(" configs size sizes convention theories ", option->name,
                          strlen(option->name));
}

/* Values that resume_prepare or the stream's header can vouch for, though no option gave them. */
static bool restates_default(const Option *option, const GeneratorOptions *options)
{
    return !strcmp(option->name, "chains") ||
           (!strcmp(option->name, "every") && options->every == 1) ||
           (!strcmp(option->name, "start") && !strcmp(option->given, "cold")) ||
           (!strcmp(option->name, "update") &&
            (options->update == 0 || options->updates[options->update] == &update_hmc));
}

static bool same_value(const char *a, const char *b)
{
    double x, y;
    return !strcmp(a, b) || (number_parse(a, &x) && number_parse(b, &y) && x == y);
}

static _Noreturn void refuse_option(const char *file, const Option *option, const char *recorded)
{
    if (option->type == OPTION_FLAG)
        usage_error("%s: --%s contradicts the file, which was made without it", file, option->name);
    usage_error("%s: --%s %s contradicts the file, which has %s", file, option->name, option->given,
                recorded ? recorded : "the default");
}

/* No value in a generator's recorded command has a blank. A flag's value is its own name. */
static void inherit_options(Command *command, const GeneratorOptions *options, char *recorded)
{
    const char *values[MAX_OPTIONS] = {0};
    strsep(&recorded, " ");
    for (const char *name; (name = strsep(&recorded, " "));)
        for (int i = 0; i < command->option_count; i++)
            if (!strncmp(name, "--", 2) && !strcmp(command->options[i].name, name + 2))
                values[i] = command->options[i].type == OPTION_FLAG ? name : strsep(&recorded, " ");
    for (int i = 0; i < command->option_count; i++) {
        Option *const option = &command->options[i];
        if (!option->given && values[i] && !option->unrecorded)
            option_assign(option, values[i]);
        else if (option->given && !may_change(option) &&
                 !(values[i] ? option->type == OPTION_FLAG || same_value(values[i], option->given)
                             : restates_default(option, options)))
            refuse_option(options->resume, option, values[i]);
    }
}

bool resume_open(Checkpoints *saved, Command *command, const GeneratorOptions *options,
                 Output *output)
{
    if (!output_open_stream(output, options->resume, true) || !scan(saved, output, command->name))
        return false;
    if (saved->command)
        inherit_options(command, options, saved->command);
    return true;
}

static void check_request(const Checkpoint *checkpoint, const GeneratorOptions *options,
                          const EnsembleList *ensembles, Notes *notes)
{
    bool asked_for = false;
    for (size_t i = 0; i < ensembles->count; i++)
        asked_for = asked_for || ensemble_equal(&ensembles->items[i], &checkpoint->header.ensemble);
    const Label label = ensemble_label(&checkpoint->header.ensemble);
    if (!asked_for)
        usage_error("%s: the options contradict the file, which has %s", options->resume,
                    label.text);
    if (checkpoint->header.seed != options->seed ||
        (options->chains && options->chains != checkpoint->header.chains))
        usage_error("%s: the options contradict the file, which has seed %" PRIu64 " and %d chains",
                    options->resume, checkpoint->header.seed, checkpoint->header.chains);
    if (options->multicanonical != checkpoint->header.is_weighted)
        usage_error("%s: the file mixes plain and multicanonical runs", options->resume);
    if (checkpoint->frames > options->configs)
        note_warning(notes, "%s: already has %" PRIu64 " configurations, which all stay",
                     label.text, checkpoint->frames);
}

bool resume_prepare(const Checkpoints *saved, const GeneratorOptions *options,
                    const EnsembleList *ensembles, Output *output, Notes *notes)
{
    for (size_t i = 0; i < saved->count; i++)
        check_request(&saved->items[i], options, ensembles, notes);
    return output_truncate(output, saved->whole_size) &&
           (!saved->unfinished || stream_write_end(output, saved->last_frames));
}

/* One call of pread moves at most 2 GiB. */
static bool read_at(int descriptor, char *to, size_t size, uint64_t offset)
{
    ssize_t got = 1;
    for (size_t done = 0; done < size && got > 0; done += (size_t)got)
        got = pread(descriptor, to + done, size - done, (off_t)(offset + done));
    return got > 0;
}

bool resume_load(const Checkpoint *saved, const Output *file, uint64_t first, uint64_t end,
                 Sampler *sampler)
{
    const uint64_t chains = (uint64_t)saved->header.chains;
    const size_t size = frame_size(&saved->header.ensemble.theory, sampler->is_multicanonical);
    Frame *const frame = sampler_frame(sampler, 0, 0);
    for (uint64_t number = first; number < end; number++) {
        if (!read_at(file->descriptor, (char *)frame, size,
                     saved->offsets[number % (2 * chains)]) ||
            !stream_record_is_intact(frame, size))
            return fail("%s: the file changed while it was being resumed", file->name);
        sampler_load(sampler, (int)(number % chains), frame->field);
    }
    return true;
}

void resume_free(Checkpoints *saved)
{
    for (size_t i = 0; i < saved->count; i++) {
        free(saved->items[i].offsets);
        text_free(&saved->items[i].header.notes);
    }
    free(saved->items);
    free(saved->command);
}
