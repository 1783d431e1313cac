#include <stdlib.h>

#include "base/memory.h"
#include "io/streams/stream_reader.h"
#include "io/tables/table_writer.h"

/* One run of one ensemble, which may be spread over several segments. */
typedef struct {
    Ensemble ensemble;
    uint64_t seed, chains, configs, segments, last_traj;
    char *algorithm;
    bool is_weighted;
} Run;

typedef struct {
    Run *items;
    size_t count;
} Runs;

static void runs_free(Runs *runs)
{
    for (size_t i = 0; i < runs->count; i++)
        free(runs->items[i].algorithm);
    free(runs->items);
}

static Run *run_of(Runs *runs, const StreamHeader *header)
{
    for (size_t i = 0; i < runs->count; i++)
        if (runs->items[i].seed == header->seed &&
            runs->items[i].is_weighted == header->is_weighted &&
            ensemble_equal(&runs->items[i].ensemble, &header->ensemble))
            return &runs->items[i];
    runs->items = grow(runs->items, runs->count, sizeof *runs->items);
    runs->items[runs->count] =
        (Run){header->ensemble, header->seed, (uint64_t)header->chains,
              .algorithm = stream_note(header, "algorithm"), header->is_weighted};
    return &runs->items[runs->count++];
}

static bool write_run(TableWriter *table, const Run *run)
{
    CLEANUP(text_free) Text algorithm = {0};
    text_append_shell_word(&algorithm, run->algorithm ? run->algorithm : "unknown");
    table_put_ensemble(table, &run->ensemble);
    table_put_count(table, "seed", run->seed);
    table_put_count(table, "chains", run->chains);
    table_put_count(table, "n", run->configs);
    table_put_count(table, "last_traj", run->last_traj);
    table_put_count(table, "segments", run->segments);
    table_put_text(table, "algorithm", algorithm.data);
    table_put_count(table, "weighted", run->is_weighted);
    return table_end_row(table);
}

static bool describe(StreamReader *stream, TableWriter *table)
{
    CLEANUP(runs_free) Runs runs = {0};
    Run *run = NULL;
    for (StreamEvent event; (event = stream_next(stream)) != STREAM_DONE;) {
        if (event == STREAM_FAILED)
            return false;
        if (event == STREAM_HEADER) {
            SCOPED char *command = stream_note(&stream->header, "command");
            table_add_provenance(table, command ? command : "");
            run = run_of(&runs, &stream->header);
            run->segments++;
        } else if (event == STREAM_FRAME && run) {
            run->configs++;
            run->last_traj =
                stream->frame->traj > run->last_traj ? stream->frame->traj : run->last_traj;
        }
    }
    bool ok = true;
    for (size_t i = 0; i < runs.count && ok; i++)
        ok = write_run(table, &runs.items[i]);
    return ok;
}

static bool salvage(StreamReader *stream, Output *output)
{
    uint64_t kept = 0;
    bool ok = true;
    stream->policy = DAMAGE_SKIPPED;
    for (StreamEvent event; ok && (event = stream_next(stream)) != STREAM_DONE;) {
        const size_t size = stream_frame_size(&stream->header);
        ok = (event == STREAM_HEADER && stream_write_header(output, &stream->header)) ||
             (event == STREAM_FRAME && output_write(output, stream->frame, size)) ||
             (event == STREAM_END && stream_write_end(output, stream->frames));
        kept += event == STREAM_FRAME;
    }
    if (ok)
        report("kept %.0f whole frames", (double)kept);
    return ok && kept > 0;
}

int main(int argc, char **argv)
{
    bool salvaging = false;
    Command command = {
        .name = "cfg-info",
        .summary = "verify and describe a stream",
        .description =
            "Checks every checksum, and writes a row for each ensemble and seed with its number "
            "of configurations. Damage is reported with its place in bytes.",
        .example = "cfg-info run.cfg || cfg-info --salvage run.cfg -o saved.cfg",
        .reads_files = true};
    option_flag(&command, "salvage", &salvaging,
                "write a sound stream of all the whole frames instead");
    option_table_output(&command);
    command_parse(&command, argc, argv);

    CLEANUP(stream_reader_close) StreamReader stream = {.input.files = command.files};
    if (salvaging) {
        Output output;
        const bool ok = output_open_binary(&output, command.output) && salvage(&stream, &output);
        return output_close(&output, ok) ? 0 : EXIT_BAD_DATA;
    }
    TableWriter table;
    return table_writer_open(&table, &command)
               ? table_writer_close(&table, describe(&stream, &table))
               : EXIT_BAD_DATA;
}
