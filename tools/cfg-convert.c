#include <string.h>

#include "base/memory.h"
#include "convert/convert.h"
#include "io/tables/carried.h"
#include "io/theories/theory_options.h"

static Ensemble ensemble_for(const Lattice *lattice, int components, const void *given)
{
    const LatticeName size = lattice_name(lattice);
    TheoryOptions options = *(const TheoryOptions *)given;
    options.size = size.text;
    double count = components;
    if (!options.values[PARAMETER_COMPONENTS].count)
        options.values[PARAMETER_COMPONENTS] = (NumberList){&count, .count = 1};
    CLEANUP(ensemble_list_free) EnsembleList ensembles = options_ensembles(&options);
    if (ensembles.count > 1)
        usage_error("the configurations belong to one ensemble; give one value to each option");
    return ensembles.items[0];
}

static bool import(const Command *command, Conversion *conversion, const TheoryOptions *theory,
                   StreamHeader *header)
{
    const Lattice lattice = options_lattice(theory);
    text_printf(&header->notes, "algorithm imported\ncommand ");
    command_record(command, &header->notes);
    text_printf(&header->notes, "\n");
    const bool from_shape = conversion->format == FORMAT_NPY && !theory->size;
    conversion->hints.size = from_shape ? (Lattice){0} : lattice;
    conversion->hints.components = (int)list_value(&theory->values[PARAMETER_COMPONENTS], 0, 0);
    if (theory->carried && theory->carried->names.length) {
        if (from_shape)
            usage_error("the columns of --theories can be carried only with a size");
        const Ensemble ensemble = ensemble_for(&lattice, 1, theory);
        carried_write_note(&ensemble, theory->carried, &header->notes);
    }
    const bool ok = convert_import(conversion, header, ensemble_for, theory);
    text_free(&header->notes);
    return ok;
}

static void check_options(const Command *command, int to, int from)
{
    if ((to < 0) == (from < 0))
        usage_error("one of --to and --from is needed");
    const bool has_file = command_has(command, "log-q"),
               has_key = command_has(command, "log-q-key");
    if (has_key && !has_file && (from != FORMAT_NPY || !command->files.count))
        usage_error("--log-q-key goes with --log-q, or with the names of .npz files");
    if (command_has(command, "reverse") && !has_file && !has_key)
        usage_error("--reverse goes with --log-q");
    if ((has_file || has_key) && command_has(command, "phibar"))
        usage_error("--log-q is a density of free fields, and takes no --phibar");
    if (from == FORMAT_TEXT && (command_has(command, "key") || command_has(command, "sample-axis")))
        usage_error("--key and --sample-axis go with --from npy");
    static const char *const import_only[] = {
        "size", "m2",  "lambda", "kappa",       "source",   "phibar", "chains",
        "seed", "key", "log-q",  "sample-axis", "theories", "sextic", "components"};
    for (int i = 0; i < LENGTH(import_only) && to >= 0; i++)
        if (command_has(command, import_only[i]))
            usage_error("--%s goes with --from; a stream has its own", import_only[i]);
}

/* The theory's options are shared with tools that take lists, and an array has one ensemble. */
static void show_single_values(Command *command)
{
    for (int i = 0; i < command->option_count; i++)
        if (command->options[i].type == OPTION_LIST)
            command->options[i].argument = "X";
        else if (!strcmp(command->options[i].name, "size"))
            command->options[i].help = "1 to 4 extents, each at least 2 (those of the array)";
}

int main(int argc, char **argv)
{
    CLEANUP(theory_options_free) TheoryOptions theory = {0};
    StreamHeader header = {.chains = 1};
    Conversion conversion = {0};
    int to = -1, from = -1, sample_axis = AXIS_AUTO, component_axis = AXIS_AUTO;
    CLEANUP(command_free)
    Command command = {
        .name = "cfg-convert",
        .summary = "convert configurations to and from NumPy arrays and text",
        .description =
            "An array has the shape (configurations, extents...), and text a configuration a line; "
            "in both, one chain follows another. An array read may be .npy or .npz, of float16, "
            "float32 or float64, and gives the size. With --size it may also be flattened, or "
            "(chains, draws, ...), or have its samples last. Several files are the batches of one "
            "run, in order. With --components each sample has them as its first or last axis, and "
            "a complex array has two. "
            "--convention rescales the field. The data pass through a file in TMPDIR.",
        .example = "cfg-convert --from npy --convention flow --m2 -4 --lambda 8 samples.npy |\n"
                   "    measure | average --columns pull_virial,pull_g_min",
        .reads_files = true};
    option_choice(&command, "to " FORMAT_NAMES, &to,
                  "write a stream of one ensemble in this format");
    option_choice(&command, "from " FORMAT_NAMES, &from,
                  "make a stream from this format, for the theory given");
    option_theory(&command, &theory);
    option_parameter(&command, &theory, PARAMETER_SOURCE);
    option_parameter(&command, &theory, PARAMETER_CONSTRAINT)->help =
        "the constraint, if there was one";
    show_single_values(&command);
    option_integer(&command, "chains N", &header.chains, 1, MAX_CHAINS,
                   "how many chains the input holds (1)");
    option_count(&command, "seed N", &header.seed, 0,
                 "a label that tells this run from others of its ensemble (0)");
    option_choice(
        &command, "sample-axis first|last", &sample_axis,
        "where the array counts configurations (first, unless --size fits only the other way)");
    option_choice(
        &command, "component-axis first|last", &component_axis,
        "where each sample has its components (first, unless the array fits only the other way)");
    option_text(&command, "key NAME", &conversion.key, "the array of a .npz file (its only one)");
    option_text(&command, "log-q FILE", &conversion.log_q,
                "weight the samples of a model, given its normalised log density at each, in the "
                "convention; an array, or a .txt file");
    option_text(&command, "log-q-key NAME", &conversion.log_q_key,
                "the same as --key for that file; without --log-q, each .npz file that is read "
                "holds its own densities under this name");
    option_flag(&command, "reverse", &conversion.reverse,
                "the samples are of the action itself, and --log-q is a model's density there");
    option_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &theory);
    check_options(&command, to, from);

    if (options_rows(&theory) > 1)
        usage_error("the configurations belong to one ensemble; give --theories one row");
    const TheoryOptions row = options_of_row(&theory, 0);
    if (to < 0) { /* bad usage should not wait for the data */
        const Lattice lattice = options_lattice(&row);
        ensemble_for(&lattice, 1, &row);
    }

    Output output;
    conversion.files = command.files;
    conversion.format = (Format)(to < 0 ? from : to);
    conversion.convention = (Convention)row.convention;
    conversion.hints = (ShapeHints){.sample_axis = (AxisPlace)sample_axis,
                                    .component_axis = (AxisPlace)component_axis};
    conversion.output = &output;
    const bool ok =
        (to == FORMAT_TEXT ? output_open : output_open_binary)(&output, command.output) &&
        (to < 0 ? import(&command, &conversion, &row, &header) : convert_export(&conversion));
    return output_close(&output, ok) ? 0 : EXIT_BAD_DATA;
}
