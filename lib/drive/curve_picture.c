#include "drive/curve_picture.h"

#include "base/memory.h"
#include "drive/plot.h"

static bool add_wells(Spool *wells, Figure *figure)
{
    figure_add_curve(
        figure,
        &(CurveStyle){.mark = AS_POINTS, .title = "wells", .look = "pointtype 7 pointsize 1.5"});
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(wells), "the fit's output");
    while (table_next(&table)) {
        double phi = NAN, U = NAN;
        if (!table_number(&table, table_find(&table, "phi0"), &phi) ||
            !table_number(&table, table_find(&table, "U"), &U))
            return false;
        figure_add_point(figure, phi, (Estimate){U, 0});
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
    return spool_copy(&picture->curves, curve) && (!wells || spool_copy(&picture->wells, wells));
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
    const Plot plot = {.x = "phibar", .y = "U", .by = labels.data, .bands = true, .has_key = true};
    CLEANUP(figure_free) Figure figure = {0};
    return plot_table(&plot, &table, &figure) &&
           (!picture->wells.size || add_wells(&picture->wells, &figure)) &&
           figure_save(&figure, path);
}

void curve_picture_free(CurvePicture *picture)
{
    spool_close(&picture->curves);
    spool_close(&picture->wells);
}
