#include "drive/continuum/picture.h"

#include "base/memory.h"
#include "continuum/loops.h"
#include "continuum/units.h"
#include "drive/plot.h"

enum { LINE_POINTS = 200 };

/* Each expansion is 0 at its own minimum, as the curve is. */
static void print_loops(const Ladder *ladder, const Curve *curve, int loops, Text *script)
{
    const Continuum *const theory = &ladder->scales->theory;
    Continuum even = ladder->scales->centred;
    even.source = 0;
    const double centre = units_shift(theory, "phibar", 0), reach = centre - curve->points->phi,
                 minimum = loops_minimum(&even, loops).of[RESULT_PHI0].value;
    const long double base = loops_potential(&even, loops, minimum).c[0];
    text_printf(script, "$loops%d << END\n", loops);
    for (int i = -LINE_POINTS; i <= LINE_POINTS; i++) {
        const double phi = reach * i / LINE_POINTS,
                     U = (double)(loops_potential(&even, loops, phi).c[0] - base);
        if (isnan(U))
            text_printf(script, "%.9g NaN\n", phi + centre);
        else
            text_printf(script, "%.9g %.9g\n", phi + centre, U + units_shift(theory, "U", phi));
    }
    text_printf(script, "END\n");
}

static void print_potential(const Ladder *ladder, const Curve *curve, Text *script)
{
    double low = INFINITY, high = -INFINITY;
    text_printf(script, "$curve << END\n");
    for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++) {
        text_printf(script, "%.9g %.9g %.3g\n", point->phi, point->U.value, point->U.error);
        low = fmin(low, point->U.value);
        high = fmax(high, point->U.value);
    }
    text_printf(script, "END\n");
    print_loops(ladder, curve, 1, script);
    print_loops(ladder, curve, 2, script);
    text_printf(
        script,
        "set xlabel 'phi'\nset ylabel 'U'\nset key top center\nset yrange [%.9g:%.9g]\n"
        "plot $curve using 1:($2-$3):($2+$3) with filledcurves linetype 1 fillstyle "
        "transparent solid 0.3 noborder notitle, $curve with lines linetype 1 linewidth 2 "
        "title 'continuum limit', $loops1 with lines linetype 2 dashtype 3 title 'one loop', "
        "$loops2 with lines linetype 7 dashtype 2 title 'two loops'\n",
        low - 0.1 * (high - low), high + 0.25 * (high - low));
}

static void print_extrapolation(const Ladder *ladder, Text *script)
{
    const int row = probe_rows(ladder->rungs) - 1,
              quantity = ladder->source_step ? RESULT_PHI0 : ladder->job->aim;
    const ContinuumLimit limit = ladder_limit(ladder, row, quantity);
    const double shift = units_shift(&ladder->scales->theory, quantity_name(quantity), 0),
                 coarsest = ladder->rungs->matching.spacing;
    text_printf(script, "$lattices << END\n");
    for (const Probe *probe = ladder->rungs; probe < ladder->rungs + RUNGS; probe++)
        if (isfinite(probe_guide(probe).error))
            text_printf(script, "%.9g %.9g %.3g\n", pow(probe->matching.spacing, 2),
                        probe_guide(probe).value + shift, probe_guide(probe).error);
    text_printf(script, "END\n$limit << END\n0 %.9g %.3g\nEND\n$fit << END\n",
                limit.estimate.value + shift, limit.estimate.error);
    for (int i = 0; i <= LINE_POINTS; i++) {
        const double spacing = coarsest * i / LINE_POINTS;
        text_printf(script, "%.9g %.9g\n", spacing * spacing,
                    extrapolation_at(&limit.fit, spacing) + shift);
    }
    text_printf(script,
                "END\nset autoscale y\nset xrange [%.9g:%.9g]\nset xtics %.1g\n"
                "set xlabel 'spacing squared'\nset ylabel '%s'\nset key above\n"
                "plot $fit with lines linetype 1 notitle, $lattices with yerrorbars linetype 1 "
                "pointtype 7 title 'lattices', $limit with yerrorbars linetype 7 title 'limit'\n",
                -0.05 * coarsest * coarsest, 1.05 * coarsest * coarsest, coarsest * coarsest / 3,
                ladder->source_step ? "phi at the last source" : quantity_name(quantity));
}

bool continuum_draw(const Ladder *ladder, const Curve *curve, const char *path)
{
    CLEANUP(text_free) Text script = {0};
    text_printf(&script, "set terminal %s noenhanced\nset multiplot layout 1,2 title ",
                plot_terminal(path));
    plot_append_string(&script, continuum_label(&ladder->scales->theory).text);
    text_printf(&script, "\n");
    print_potential(ladder, curve, &script);
    print_extrapolation(ladder, &script);
    text_printf(&script, "unset multiplot\n");
    return plot_draw_file(&script, path);
}
