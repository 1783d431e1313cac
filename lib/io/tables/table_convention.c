#include "io/tables/table_convention.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "lattice/scaling.h"

typedef struct {
    Convention convention;
    Theory theory;
    double scale, constant; /* c in φ = c ϕ; and what the action gains at each site */
    const char *binned;     /* the column that a histogram is of, or NULL */
} Change;

/* A cell becomes factor · cell + shift. */
typedef struct {
    double factor, shift;
} Map;

static double number_in(const TableRow *row, const char *name)
{
    SCOPED char *cell = row_cell(row, name);
    double value;
    return cell && number_parse(cell, &value) ? value : NAN;
}

static Map map_of_value(const Change *change, const char *name, int power)
{
    const double volume = theory_volume(&change->theory), log_scale = log(change->scale);
    const double per_site = log_scale + change->constant;
    Map map = {pow(change->scale, -power), 0};
    if (!strcmp(name, "action"))
        map.shift = change->constant;
    else if (!strcmp(name, "f"))
        map.shift = per_site;
    else if (per_site && (!strcmp(name, "log_z") || !strcmp(name, "log_weight")))
        map.shift = -volume * per_site;
    else if (per_site && !strcmp(name, "log_q"))
        map.shift = volume * log_scale;
    return map;
}

static Map map_of(const Change *change, const char *name, int power)
{
    int binned_power;
    if (!change->binned || !scaling_of_column(change->binned, &binned_power))
        return map_of_value(change, name, power);
    const Map edge = map_of_value(change, change->binned, binned_power);
    if (!strcmp(name, "low") || !strcmp(name, "high"))
        return edge;
    if (!strcmp(name, "density") || !strcmp(name, "density_err"))
        return (Map){1 / edge.factor, 0};
    if (!strcmp(name, "U") && change->theory.lattice.dimensions)
        return (Map){1, log(edge.factor) / theory_volume(&change->theory)};
    return map_of_value(change, name, power);
}

static void put_cell(const Change *change, const char *name, int power, const char *cell,
                     TableRow *to)
{
    const Map map = map_of(change, name, power);
    const bool is_lambda = !strcmp(name, "lambda"),
               is_parameter = !strcmp(name, "source") || !strcmp(name, "constraint");
    char text[NUMBER_SIZE];
    double value;
    if ((!is_lambda && map.factor == 1 && map.shift == 0) || !number_parse(cell, &value)) {
        row_put(to, name, cell);
        return;
    }
    value = is_lambda ? convention_couplings(change->convention, &change->theory).lambda
                      : map.factor * value + map.shift;
    number_format(text, is_lambda || is_parameter ? number_tidy(value) : value);
    row_put(to, name, text);
}

static bool find_change(const TableRow *row, Change *change)
{
    SCOPED char *size = row_cell(row, "size");
    const double sextic = number_in(row, "sextic");
    Theory *const theory = &change->theory;
    *theory =
        (Theory){.m2 = number_in(row, "m2"), number_in(row, "lambda"), isnan(sextic) ? 0 : sextic};
    if (convention_defect(change->convention, theory))
        return fail("%s", convention_defect(change->convention, theory));
    if (size && lattice_parse(size, &theory->lattice))
        theory->lattice = (Lattice){0};
    change->scale = convention_field_scale(change->convention, theory);
    change->constant = convention_constant(change->convention, theory);
    return change->convention != CONVENTION_KAPPA ||
           (theory_is_known(theory) && isfinite(change->scale)) ||
           fail("the kappa convention needs each row's size, m2 and lambda; convert before "
                "--columns");
}

/* λ_r is the same in every convention. Where λ′ is λ/6, its users compare it with λ_r/6. */
static void put_renormalised_coupling(TableRow *row, Convention convention)
{
    static const char *const names[][2] = {{"lambda_r", "lambda_r_prime"},
                                           {"lambda_r_err", "lambda_r_prime_err"}};
    for (int i = 0; i < LENGTH(names); i++) {
        SCOPED char *cell = row_cell(row, names[i][0]);
        const Theory renormalised = {.lambda = number_in(row, names[i][0])};
        char text[NUMBER_SIZE];
        number_format(text, convention_couplings(convention, &renormalised).lambda);
        if (cell)
            row_put(row, names[i][1], text);
    }
}

bool row_convert(TableRow *row, Convention convention, Text *strangers)
{
    SCOPED char *binned = row_cell(row, "column");
    Change change = {convention, .binned = binned};
    if (!find_change(row, &change))
        return false;
    TableRow converted = {0};
    char *names = row->names.data, *cells = row->cells.data;
    while (names < row->names.data + row->names.length) {
        const char *const name = strsep(&names, "\t"), *const cell = strsep(&cells, "\t");
        int power;
        if (scaling_of_column(name, &power)) {
            put_cell(&change, name, power, cell, &converted);
            continue;
        }
        row_put(&converted, name, cell);
        if (!strangers->length || !word_is_listed(strangers->data, name, strlen(name)))
            text_printf(strangers, strangers->length ? "%s " : " %s ", name);
    }
    if (convention == CONVENTION_KAPPA)
        row_put(
            &converted, "kappa",
            number_name(number_tidy(convention_couplings(convention, &change.theory).mass)).text);
    row_put(&converted, "convention", convention_name(convention));
    if (convention == CONVENTION_QUARTER || convention == CONVENTION_FLOW)
        put_renormalised_coupling(&converted, convention);
    row_free(row);
    *row = converted;
    return true;
}
