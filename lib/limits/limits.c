#include "limits/limits.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "drive/expression.h"
#include "lattice/label.h"
#include "stats/linear.h"

enum { MOST_FORMS = 3 };
#define USUAL_LOW_POWER 1.0
#define USUAL_HIGH_POWER 3.0

typedef struct {
    Sequence *sequence;
    const LimitOptions *options;
    const bool *is_given; /* of each column */
    Notes *notes;
} Task;

/* Of an abscissa whose name says which way it goes; otherwise TOWARDS_AUTO. */
static Towards known_direction(const char *against)
{
    const Role role = against ? column_role(column_meaning_in_any_case(against)) : ROLE_SIZE;
    if (role == ROLE_SPACING)
        return TOWARDS_ZERO;
    if ((role & (ROLE_SIZE | ROLE_LENGTH)) || expression_is_of_size(against))
        return TOWARDS_INFINITY;
    return TOWARDS_AUTO;
}

/* Lengths grow and spacings shrink, and in lattice units they lie on either side of 1. */
bool limits_find_direction(const Sequences *sequences, LimitOptions *options, Notes *notes)
{
    const char *const against = options->sequences.against;
    if (options->towards == TOWARDS_AUTO)
        options->towards = known_direction(against);
    if (options->towards != TOWARDS_AUTO)
        return true;
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < sequences->row_count; i++) {
        least = fmin(least, sequences->rows[i].abscissa.value);
        most = fmax(most, sequences->rows[i].abscissa.value);
    }
    if (least < 1 && most > 1)
        return fail(
            "'%s' has values on both sides of 1; say with --towards whether it goes to zero "
            "or to infinity",
            against);
    options->towards = most <= 1 ? TOWARDS_ZERO : TOWARDS_INFINITY;
    note_remark(notes,
                "the limit is taken as '%s' goes to %s, since no value is %s 1; --towards "
                "settles the direction",
                against, most <= 1 ? "zero" : "infinity", most <= 1 ? "above" : "below");
    return true;
}

static double x_of(Towards towards, double abscissa)
{
    return towards == TOWARDS_ZERO ? abscissa : 1 / abscissa;
}

static Form with_powers(Form form, double low, double high)
{
    form.low = low;
    form.high = high;
    return form;
}

/* Appends the forms of one approach, with the added terms of `given`, and returns their number. */
static int add_forms(const Task *task, Approach approach, Form given, Form *forms)
{
    const bool has_power = !isnan(given.low);
    const int dimensions = task->sequence->rows[0]->lattice.dimensions;
    int count = 0;
    if (approach != APPROACH_EXPONENTIAL)
        forms[count++] = has_power ? given : with_powers(given, USUAL_LOW_POWER, USUAL_HIGH_POWER);
    if (approach == APPROACH_POWER ||
        (approach == APPROACH_AUTO && (has_power || task->options->towards == TOWARDS_ZERO)))
        return count;
    given.kind = FORM_EXPONENTIAL;
    forms[count++] = has_power ? given : with_powers(given, 0, 0);
    given.kind = FORM_IMAGES;
    given.dimensions = dimensions;
    if (!has_power && dimensions)
        forms[count++] = with_powers(given, (dimensions - 1) / 2.0, (dimensions - 1) / 2.0);
    return count;
}

static bool has_goldstone_bosons(const SequenceRow *row)
{
    return labels_number(&row->labels, "components") > 1 &&
           !(fabs(labels_number(&row->labels, "source")) > 0);
}

static bool outlasts_goldstone_bosons(const SequenceRow *row, const char *column)
{
    return row->lattice.dimensions > 2 &&
           word_is_listed(" phi0 abs_phibar stiffness ", column, strlen(column));
}

static void warn_of_ring(const Task *task, const char *column)
{
    const SequenceRow *const row = task->sequence->rows[0];
    if (has_goldstone_bosons(row) && row->is_broken && !task->options->sequences.against &&
        !outlasts_goldstone_bosons(row, column))
        note_warning(task->notes,
                     "%s: Goldstone bosons leave '%s' without a finite limit other than 0, so this "
                     "one means little",
                     sequence_label(task->sequence).text, column);
}

/* The power of 1/length by which theory says that a column nears its limit, or 0. Goldstone bosons
 * change what outlasts them by 1/length^(d − 2). Without them the constraint potential goes as 1/V,
 * which an exponential can mimic over the few sizes that one runs. */
static int known_power(const Sequence *sequence, const char *column)
{
    const SequenceRow *const row = sequence->rows[0];
    if (has_goldstone_bosons(row) && outlasts_goldstone_bosons(row, column))
        return row->lattice.dimensions - 2;
    const LabelCell *const potential = labels_find(&row->labels, "potential");
    if (!potential || strcmp(potential->value, "constraint") != 0 ||
        (has_goldstone_bosons(row) && row->is_broken) ||
        !word_is_listed(" phi0 U2 U3 U4 U6 Z m_r lambda_r g ", column, strlen(column)))
        return 0;
    const Lattice *const largest = &sequence->rows[sequence->count - 1]->lattice;
    int growing_axes = 0;
    for (int axis = 0; axis < row->lattice.dimensions; axis++)
        growing_axes += largest->extent[axis] > row->lattice.extent[axis];
    return growing_axes;
}

/* The user's form, if there is one. */
static Form form_of_column(const Task *task, const char *column, size_t points)
{
    const LimitOptions *const options = task->options;
    const double power = known_power(task->sequence, column);
    Form form = options->form;
    if (power == 0 || options->sequences.against || options->approach == APPROACH_EXPONENTIAL ||
        !isnan(form.low))
        return form;
    if (form.added_count == 0 && points > 3)
        form.added[form.added_count++] = 2 * power;
    return with_powers(form, power, power);
}

/* The options that ask for a form. */
static Label form_options(const Form *form)
{
    Label label = {"--form exponential"};
    if (form->low < form->high)
        snprintf(label.text, sizeof label.text, "--power %g:%g", form->low, form->high);
    else if (form->kind == FORM_POWER)
        snprintf(label.text, sizeof label.text, "--power %g%s", form->low,
                 form->has_log ? " --add log" : "");
    return label;
}

static void warn_of_rival(const Task *task, const char *column, const Limit *limit)
{
    const Extrapolation *const fit = &limit->fit;
    Form forms[MOST_FORMS + 1];
    int count = add_forms(task, APPROACH_AUTO, (Form){.low = NAN, NAN}, forms);
    if (fit->form.kind == FORM_POWER && fit->form.low == fit->form.high)
        forms[count++] = (Form){FORM_POWER, .low = fit->power, fit->power, .has_log = true};
    Extrapolation rival;
    if (!extrapolation_rival(limit->points, limit->count, fit, forms, count, &rival))
        return;
    char value[NUMBER_SIZE];
    number_format_estimate(value, rival.limit.value, rival.limit.error);
    note_warning(
        task->notes, "%s: %s fits '%s' as well, and gives %s; the error does not cover that",
        sequence_label(task->sequence).text, form_options(&rival.form).text, column, value);
}

static void warn_of_fit(const Task *task, const char *column, const Limit *limit,
                        bool form_is_known)
{
    const Label label = sequence_label(task->sequence);
    if (limit->fit.dof == 0)
        note_warning(task->notes,
                     "%s: the form takes all %zu points of '%s', so none is left to test it",
                     label.text, limit->count, column);
    if (chi2_probability(limit->fit.chi2, limit->fit.dof) < BAD_FIT_PROBABILITY)
        note_warning(task->notes,
                     "%s: a bad fit of '%s', with chi2 = %.1f for %d degrees of freedom; add "
                     "points nearer to the limit, or try another form",
                     label.text, column, limit->fit.chi2, limit->fit.dof);
    if (limit->count < task->sequence->count)
        note_warning(task->notes, "%s: '%s' is nan in %zu rows, which are left out", label.text,
                     column, task->sequence->count - limit->count);
    if (!form_is_known)
        warn_of_rival(task, column, limit);
}

static void take_points(const Task *task, int column, Limit *limit)
{
    const Sequence *const sequence = task->sequence;
    limit->points = allocate(sequence->count, sizeof *limit->points);
    for (size_t i = 0; i < sequence->count; i++) {
        const SequenceRow *const row =
            sequence->rows[task->options->towards == TOWARDS_ZERO ? sequence->count - 1 - i : i];
        const Estimate abscissa = row->abscissa, y = row->values[column];
        const double x = x_of(task->options->towards, abscissa.value);
        if (!isnan(y.value))
            limit->points[limit->count++] =
                (SequencePoint){.x = x,
                                .value = y.value,
                                .error = y.error,
                                .x_error = fmax(0, x * abscissa.error / abscissa.value)};
    }
}

static bool has_exact_point(const Limit *limit)
{
    for (size_t i = 0; i < limit->count; i++)
        if (limit->points[i].error == 0)
            return true;
    return false;
}

/* Such as the barrier of a single well, which is exactly 0 on every lattice. */
static bool take_constant(const Task *task, const char *column, Limit *limit)
{
    for (const SequencePoint *point = limit->points; point < limit->points + limit->count; point++)
        if (point->error != 0 || point->value != limit->points->value)
            return note_failure(task->notes,
                                "%s: '%s' varies, so each of its errors must be positive",
                                sequence_label(task->sequence).text, column);
    limit->fit.limit = (Estimate){limit->points->value, 0};
    limit->count = 0;
    return true;
}

static bool fit_column(const Task *task, int column, Limit *limit)
{
    const char *const name = task->options->sequences.columns[column].name;
    Form forms[MOST_FORMS];
    const Form form = form_of_column(task, name, task->sequence->count);
    const int count = add_forms(task, task->options->approach, form, forms),
              needed = form_parameters(forms);
    take_points(task, column, limit);
    limit->fit = (Extrapolation){forms[0], {NAN, NAN}, NAN, NAN, NAN, .coarsest = NAN, NAN};
    if (limit->count == 0) {
        note_remark(task->notes, "%s: the limit of '%s' is nan, as all its rows are",
                    sequence_label(task->sequence).text, name);
        return true;
    }
    if (has_exact_point(limit))
        return take_constant(task, name, limit);
    if (limit->count < (size_t)needed)
        return note_failure(task->notes,
                            "%s: %zu points of '%s' are too few for a form with %d parameters; "
                            "each theory and each potential is fitted apart",
                            sequence_label(task->sequence).text, limit->count, name, needed);
    warn_of_ring(task, name);
    extrapolation_count_abscissae(limit->points, limit->count, forms, count);
    limit->fit = extrapolate(limit->points, limit->count, forms, count);
    warn_of_fit(task, name, limit,
                task->options->form_is_known ||
                    (isnan(task->options->form.low) && !isnan(form.low)));
    return true;
}

/* With several columns, each has its own description of the fit, under its name. So has a column
 * that is called as a part of that description is. */
static void put_fit(TableWriter *table, const Task *task, const char *column,
                    const Extrapolation *fit)
{
    const double ends[] = {x_of(task->options->towards, fit->coarsest),
                           x_of(task->options->towards, fit->finest)};
    const char *const names[] = {"smallest", "largest", "power", "chi2", "dof", "mass", "form"};
    const double values[] = {
        fmin(ends[0], ends[1]), fmax(ends[0], ends[1]), fit->power, fit->chi2, fit->dof, fit->mass};
    bool needs_prefix = task->options->sequences.column_count > 1;
    for (int i = 0; i < LENGTH(names); i++)
        needs_prefix = needs_prefix || !strcmp(names[i], column);
    for (int i = 0; i < LENGTH(names); i++) {
        CLEANUP(text_free) Text name = {0};
        if (needs_prefix)
            text_printf(&name, "%s_", column);
        text_printf(&name, "%s", names[i]);
        if (i < LENGTH(values))
            table_put_rough(table, name.data, "", values[i]);
        else
            table_put_text(table, name.data,
                           (const char *[]){"power", "exponential", "images"}[fit->form.kind]);
    }
}

/* The limit of upper bounds is no more than a bound. */
static void put_whether_bound(TableWriter *table, const Task *task)
{
    bool is_bound = false;
    for (size_t i = 0; i < task->sequence->count; i++)
        is_bound = is_bound || task->sequence->rows[i]->has_bound;
    if (is_bound)
        note_warning(task->notes,
                     "%s: m_pole is only an upper bound in some rows, and so is its limit",
                     sequence_label(task->sequence).text);
    table_put_count(table, "m_pole_is_bound", is_bound);
}

static bool write_sequence(TableWriter *table, const Task *task, Limit *limits)
{
    const SequenceOptions *const options = &task->options->sequences;
    bool ok = sequence_pool(task->sequence, options, task->notes);
    for (int i = 0; i < options->column_count && ok; i++)
        ok = fit_column(task, i, &limits[i]);
    for (int i = 0; i < options->column_count; i++) {
        limits[i].count = ok ? limits[i].count : 0;
        table_put_estimate(table, options->columns[i].name, limits[i].fit.limit.value,
                           limits[i].fit.limit.error);
        if (task->is_given[i])
            table_mark_as_given(table, options->columns[i].name);
    }
    for (int i = 0; i < options->column_count && ok; i++)
        put_fit(table, task, options->columns[i].name, &limits[i].fit);
    if (ok && row_has(&table->row, "m_pole"))
        put_whether_bound(table, task);
    if (!row_has(&table->row, "towards"))
        table_put_text(table, "towards",
                       task->options->towards == TOWARDS_ZERO ? "zero" : "infinity");
    table_pass_on(table, &task->sequence->labels, ROLES_OF_LABELS | ROLE_RESULT);
    return ok && table_end_row(table);
}

bool limits_write(TableWriter *table, const Sequences *sequences, const LimitOptions *options,
                  Limit *limits)
{
    bool ok = true;
    for (size_t i = 0; i < sequences->count && ok; i++, limits += options->sequences.column_count) {
        const Task task = {&sequences->items[i], options, sequences->is_given, &table->notes};
        ok = table_goes_on(table, write_sequence(table, &task, limits));
    }
    return ok;
}
