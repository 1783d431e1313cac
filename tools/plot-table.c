#include "base/memory.h"
#include "drive/plot.h"

static bool write_script(const Figure *figure, Output *output)
{
    CLEANUP(text_free) Text script = {0};
    figure_script(figure, NULL, &script);
    return output_write(output, script.data, script.length);
}

int main(int argc, char **argv)
{
    Plot plot = {0};
    int logarithmic = -1;
    bool only_script = false;
    Command command = {
        .name = "plot-table",
        .summary = "plot columns of a table, with their error bars",
        .description =
            "Draws with gnuplot: as text on standard output, or to the .pdf, .png or .svg file "
            "that -o names. A column Y_err gives the error bars of Y. A column may be a formula "
            "such as xi/N, with + - * / ^, sqrt, log, exp and abs; N is the longest extent, and V "
            "the volume. It takes its columns' errors as independent.",
        .example = "hmc-gen --m2 0.1 --lambda 0.1 --source 0:0.4:0.05 | measure | average |\n"
                   "    plot-table -x source -y phibar",
        .reads_files = true};
    option_text(&command, "x,x NAME", &plot.x, "the column along the horizontal axis");
    option_text(&command, "y,y A,B,...", &plot.y, "the columns to plot against it");
    option_text(&command, "by A,B,...", &plot.by, "draw a curve for each value of these columns");
    option_flag(&command, "lines", &plot.lines, "join the points");
    option_flag(&command, "bands", &plot.bands, "join them, and draw the errors as bands");
    option_choice(&command, "log x|y|xy", &logarithmic, "logarithmic axes");
    option_flag(&command, "script", &only_script,
                "write the gnuplot script, to edit, and draw nothing");
    option_table_input(&command);
    option_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "x");
    command_require(&command, "y");
    plot.logarithmic = logarithmic < 0 ? NULL : (const char *[]){"x", "y", "xy"}[logarithmic];
    figure_check_name("-o", only_script ? NULL : command.output);

    CLEANUP(table_reader_close) TableReader table;
    table_reader_open(&table, command.files, &command.tables);
    CLEANUP(figure_free) Figure figure = {0};
    Output output;
    const bool ok = output_open(&output, command.output) && plot_table(&plot, &table, &figure) &&
                    (only_script ? write_script(&figure, &output)
                                 : figure_write(&figure, command.output, &output));
    return output_close(&output, ok) ? 0 : EXIT_BAD_DATA;
}
