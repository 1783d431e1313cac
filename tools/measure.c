#include <inttypes.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/platform.h"
#include "io/streams/stream_reader.h"
#include "io/tables/carried.h"
#include "io/tables/table_writer.h"
#include "sample/clusters/cluster_meter.h"

enum { MAX_SCAN_EXTENT = 100000 };

typedef struct {
    ClusterMeter cluster_meter;
    bool correlator, propagator, clusters, sixth_power;
    int axis;           /* of the first two */
    int longest_extent; /* of all the run's lattices */
    SimdPath path;
    Meter meter;
    StreamReader stream;
    TableWriter table;
} Job;

static bool begin_segment(Job *job)
{
    const StreamHeader *const header = &job->stream.header;
    const Lattice *const lattice = &header->ensemble.theory.lattice;
    if (job->axis >= lattice->dimensions)
        return fail("%s has no axis %d", lattice_name(lattice).text, job->axis + 1);
    const double tables =
        8.0 * (ODD_POWERS * lattice->dimensions + 2) * lattice_longest_extent(lattice);
    if (!platform_has_memory(tables + (job->clusters ? decomposition_bytes(lattice) : 0),
                             "measuring this lattice"))
        return false;
    meter_free(&job->meter); /* made again at the first frame, which proves the header's size */
    cluster_meter_free(&job->cluster_meter);
    SCOPED char *command = stream_note(header, "command");
    SCOPED char *longest = stream_note(header, "longest-extent");
    uint64_t extent;
    job->longest_extent =
        longest && number_parse_count(longest, &extent) && extent < MAX_SCAN_EXTENT ? (int)extent
                                                                                    : 0;
    table_add_provenance(&job->table, command ? command : "");
    SCOPED char *carried = stream_note(header, CARRIED_KEY);
    CLEANUP(text_free) Text comment = {0};
    if (carried)
        text_printf(&comment, CARRIED_KEY " %s", carried);
    table_add_provenance(&job->table, text_string(&comment));
    table_forget_cells(&job->table);
    table_put_ensemble(&job->table, &header->ensemble);
    table_put_count(&job->table, "seed", header->seed);
    table_keep_cells(&job->table);
    return true;
}

/* Both are periodic and even, so all the lattices of a scan can have the same columns. */
static void put_profile(Job *job, const char *prefix, void measure(const Meter *, int, double *))
{
    const int extent = axis_extent(&job->meter.lattice, job->axis), count = extent / 2 + 1;
    SCOPED double *values = allocate((size_t)count, sizeof *values);
    measure(&job->meter, job->axis, values);
    for (int i = 0; i < count || i <= job->longest_extent / 2; i++)
        table_put_number(&job->table, axis_column_name(prefix, job->axis, i).text,
                         values[i % extent < count ? i % extent : extent - i % extent]);
}

static void put_clusters(Job *job, const double observables[OBSERVABLES])
{
    if (job->stream.frames == 1)
        cluster_meter_init(&job->cluster_meter, &job->stream.header, job->path);
    double values[CLUSTER_ESTIMATORS];
    cluster_meter_measure(&job->cluster_meter, job->stream.frame, observables, values);
    for (ClusterEstimator estimator = 0; estimator < CLUSTER_ESTIMATORS; estimator++)
        table_put_number(&job->table, cluster_estimator_name(estimator), values[estimator]);
}

static bool measure_frame(Job *job)
{
    const Frame *const frame = job->stream.frame;
    const Ensemble *const ensemble = &job->stream.header.ensemble;
    if (job->stream.frames == 1)
        meter_init(&job->meter, ensemble, job->path);
    if (job->sixth_power)
        job->meter.degree = MAX_SITE_POWER;
    double values[OBSERVABLES];
    meter_measure(&job->meter, frame->field, values);
    const bool is_weighted = job->stream.header.is_weighted;
    const double log_weight =
        is_weighted ? frame->field[theory_field_length(&ensemble->theory)] : 0;
    if (!isfinite(values[ACTION]) || !isfinite(log_weight))
        return fail("%s: chain %" PRIu64 ", trajectory %" PRIu64 ": the %s is not finite",
                    job->stream.input.name, frame->chain, frame->traj,
                    isfinite(log_weight) ? "field" : "weight");
    table_put_count(&job->table, "chain", frame->chain);
    table_put_count(&job->table, "traj", frame->traj);
    const int components = theory_components(&ensemble->theory);
    for (Observable observable = 0; observable < observables_of(components); observable++)
        if (observable_is_needed(observable, job->meter.degree))
            table_put_number(&job->table, observable_name(observable), values[observable]);
    if (job->correlator)
        put_profile(job, CORRELATOR_PREFIX, meter_correlator);
    if (job->correlator && components > 1)
        put_profile(job, TRANSVERSE_PREFIX, meter_transverse_correlator);
    if (job->propagator)
        put_profile(job, PROPAGATOR_PREFIX, meter_propagator);
    if (job->clusters)
        put_clusters(job, values);
    if (is_weighted && job->stream.header.model != MODEL_EVALUATED)
        table_put_number(&job->table, "log_weight", log_weight);
    if (is_weighted && job->stream.header.model)
        table_put_number(&job->table, "log_q",
                         -theory_volume(&ensemble->theory) * values[ACTION] - log_weight);
    return table_end_row(&job->table);
}

static bool measure_all(Job *job)
{
    for (StreamEvent event; (event = stream_next(&job->stream)) != STREAM_DONE;)
        if (event == STREAM_FAILED || (event == STREAM_HEADER && !begin_segment(job)) ||
            (event == STREAM_FRAME && !measure_frame(job)))
            return false;
    return job->table.started || fail("the stream holds no configurations");
}

int main(int argc, char **argv)
{
    Job job = {0};
    int axis = 0;
    Command command = {
        .name = "measure",
        .summary = "turn a stream into a table with a row for each configuration",
        .description =
            "Writes the ensemble, seed, chain and traj, then the lattice averages phibar, phi2, "
            "phi3 and phi4, the action per site, and g_min and g_min_cross at the smallest "
            "momentum. A stream with weights adds log_weight, and one with a model's density "
            "log_q. Several components add radius, the length of the mean field, and averages "
            "along that.",
        .example = "cat a.cfg b.cfg | measure | gzip > ab.tsv.gz",
        .reads_files = true};
    option_flag(&command, "correlator", &job.correlator,
                "add the time-slice correlator along the longest axes, as corr_0, corr_1, ...");
    option_flag(&command, "propagator", &job.propagator,
                "add the propagator at each momentum along them, as prop_0, prop_1, ...");
    option_integer(&command, "axis A", &axis, 1, MAX_DIMENSIONS,
                   "take those two along this axis, counted from 1, as corr_axisA_0, ...");
    option_flag(
        &command, "clusters", &job.clusters,
        "add cluster estimators, which at J = 0 sharpen chi, xi, U4 and U6 on a large lattice");
    option_flag(&command, "sixth-power", &job.sixth_power,
                "add phi5, phi6 and g_min_cross5, as a theory with --sextic does by itself, so "
                "that reweight can reach one");
    option_table_output(&command);
    command_parse(&command, argc, argv);
    job.axis = axis ? axis - 1 : LONGEST_AXES;
    if (axis && !job.correlator && !job.propagator)
        usage_error("--axis goes with --correlator or --propagator");

    if (!simd_choose(&job.path) || !table_writer_open(&job.table, &command))
        return EXIT_BAD_DATA;
    job.table.is_long = true;
    job.stream.input.files = command.files;
    const bool ok = measure_all(&job);
    meter_free(&job.meter);
    cluster_meter_free(&job.cluster_meter);
    stream_reader_close(&job.stream);
    return table_writer_close(&job.table, ok);
}
