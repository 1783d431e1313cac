#include "drive/curve_picture.h"

#include "base/memory.h"
#include "drive/plot.h"

static bool add_wells(Text *marks, Spool *wells)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(wells), "the fit's output");
    while (table_next(&table)) {
        double phi = NAN, U = NAN;
        if (!table_number(&table, table_find(&table, "phi0"), &phi) ||
            !table_number(&table, table_find(&table, "U"), &U))
            return false;
        text_printf(marks, "%.15g %.15g\n", phi, U);
    }
    return !table_failed(&table);
}

bool curve_picture_add(CurvePicture *picture, const Ensemble *ensemble, Spool *curve, Spool *wells)
{
    picture->count++;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
        const double value = ensemble_get(ensemble, parameter);
        picture->has[parameter] =
            picture->has[parameter] || (!isnan(value) && value != parameter_info(parameter)->usual);
    }
    return spool_copy(&picture->curves, curve) && (!wells || add_wells(&picture->wells, wells));
}

bool curve_picture_draw(CurvePicture *picture, const char *path)
{
    if (picture->count == 0)
        return true;
    CLEANUP(text_free) Text labels = {0};
    text_printf(&labels, "%s", picture->count > 1 ? "size," : "");
    for (Parameter parameter = 0; parameter < PARAMETERS && picture->count > 1; parameter++)
        if (picture->has[parameter])
            text_printf(&labels, "%s,", parameter_info(parameter)->name);
    text_printf(&labels, "potential");
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&picture->curves), "the fit's output");
    const Plot plot = {"phibar",      "U",
                       labels.data,   .terminal = plot_terminal(path),
                       .bands = true, .marks = picture->wells.data,
                       "wells"};
    CLEANUP(text_free) Text script = {0};
    return plot_script(&plot, &table, &script) && plot_draw_file(&script, path);
}

void curve_picture_free(CurvePicture *picture)
{
    spool_close(&picture->curves);
    text_free(&picture->wells);
}
