#include "io/tables/table_convention.h"

#include <string.h>

#include "base/estimate.h"
#include "base/memory.h"
#include "base/number.h"
#include "lattice/columns.h"

typedef struct {
    Convention convention;
    Theory theory;
    double volume;      /* or nan */
    double scale;       /* c in φ = c ϕ */
    double constant;    /* that the action gains at each site */
    const char *binned; /* the column that a histogram is of, or NULL */
} Change;

static double number_in(const TableRow *row, const char *name, double otherwise)
{
    SCOPED char *cell = row_cell(row, name);
    double value;
    return cell && number_parse(cell, &value) && !isnan(value) ? value : otherwise;
}

static double offset_of(const Change *change, const ColumnInfo *info)
{
    const double per_site = convention_free_energy(change->convention, &change->theory),
                 log_jacobian = per_site - change->constant;
    if (per_site == 0) /* so that no volume is needed */
        return 0;
    switch (info->offset) {
    case OFFSET_ACTION:
        return change->constant;
    case OFFSET_FREE_ENERGY:
        return per_site;
    case OFFSET_LOG_WEIGHT:
        return -change->volume * per_site;
    case OFFSET_LOG_DENSITY:
        return change->volume * log_jacobian;
    case OFFSET_POTENTIAL: /* a histogram's is the logarithm of its density */
        return change->binned && isfinite(change->volume)
                   ? -column_of_bins(column_meaning("low").info, change->binned).field *
                         log(change->scale) / change->volume
                   : 0;
    default:
        return 0;
    }
}

static void put_number(TableRow *row, const char *name, double value)
{
    char text[NUMBER_SIZE];
    number_format(text, value);
    row_put(row, name, text);
}

static void put_cell(const Change *change, const char *name, const char *cell, TableRow *to)
{
    const ColumnMeaning meaning = column_meaning(name);
    double factor = 1, offset = 0, value;
    if (meaning.info && meaning.part != PART_STATISTIC) {
        const ColumnInfo info = column_of_bins(meaning.info, change->binned);
        factor = pow(change->scale, -info.field);
        offset = meaning.part == PART_VALUE ? offset_of(change, &info) : 0;
    }
    if ((factor == 1 && offset == 0) || !number_parse(cell, &value))
        row_put(to, name, cell);
    else if (column_role(meaning) & ROLE_SOURCE)
        put_number(to, name, number_tidy(factor * value));
    else
        put_number(to, name, factor * value + offset);
}

static bool find_change(const TableRow *row, Change *change)
{
    Theory *const theory = &change->theory;
    *theory = (Theory){.m2 = number_in(row, "m2", NAN),
                       .lambda = number_in(row, "lambda", NAN),
                       .sextic = number_in(row, "sextic", 0),
                       .components = fmin(MAX_COMPONENTS, number_in(row, "components", 1))};
    if (convention_defect(change->convention, theory))
        return fail("%s", convention_defect(change->convention, theory));
    SCOPED char *size = row_cell(row, "size");
    const bool has_size = size && !lattice_parse(size, &theory->lattice);
    const double dimensions = number_in(row, "dimensions", 0);
    if (!has_size)
        theory->lattice = (Lattice){.dimensions = (int)fmax(0, fmin(dimensions, MAX_DIMENSIONS))};
    change->volume = has_size ? theory_volume(theory) : NAN;
    change->scale = convention_field_scale(change->convention, theory);
    change->constant = convention_constant(change->convention, theory);
    return change->convention != CONVENTION_KAPPA ||
           (theory_is_known(theory) && isfinite(change->scale)) ||
           fail("the kappa convention needs each row's size, m2 and lambda; convert before "
                "--columns");
}

/* Where m² or λ is a result, as at a crossing, each of the new couplings takes on their errors. */
static Couplings errors_of_couplings(const TableRow *row, const Change *change)
{
    Theory heavier = change->theory, stronger = change->theory;
    heavier.m2 += number_in(row, "m2_err", 0);
    stronger.lambda += number_in(row, "lambda_err", 0);
    const Couplings own = convention_couplings(change->convention, &change->theory),
                    by_mass = convention_couplings(change->convention, &heavier),
                    by_lambda = convention_couplings(change->convention, &stronger);
    return (Couplings){hypot(by_mass.mass - own.mass, by_lambda.mass - own.mass),
                       hypot(by_mass.lambda - own.lambda, by_lambda.lambda - own.lambda)};
}

static void put_coupling(TableRow *row, const char *name, const char *error_name, Estimate coupling)
{
    put_number(row, name, number_tidy(coupling.value));
    if (coupling.error > 0)
        put_number(row, error_name, coupling.error);
}

/* λ_r is the same in every convention. Where λ′ is λ/6, its users compare it with λ_r/6. */
static void put_renormalised_coupling(TableRow *row, Convention convention)
{
    static const char *const names[][2] = {{"lambda_r", "lambda_r_prime"},
                                           {"lambda_r_err", "lambda_r_prime_err"}};
    for (int i = 0; i < LENGTH(names); i++) {
        const Theory renormalised = {.lambda = number_in(row, names[i][0], NAN)};
        if (row_has(row, names[i][0]))
            put_number(row, names[i][1], convention_couplings(convention, &renormalised).lambda);
    }
}

bool row_convert(TableRow *row, Convention convention)
{
    SCOPED char *binned = row_cell(row, "column");
    Change change = {convention, .binned = binned};
    if (!find_change(row, &change))
        return false;
    const Couplings couplings = convention_couplings(convention, &change.theory),
                    errors = errors_of_couplings(row, &change);
    const bool has_new_kappa_error = convention == CONVENTION_KAPPA && errors.mass > 0;
    TableRow converted = {0};
    char *names = row->names.data, *cells = row->cells.data;
    while (names < row->names.data + row->names.length) {
        const char *const name = strsep(&names, "\t"), *const cell = strsep(&cells, "\t");
        const bool is_replaced = (convention == CONVENTION_KAPPA && !strcmp(name, "kappa")) ||
                                 (errors.lambda > 0 && !strcmp(name, "lambda_err")) ||
                                 (has_new_kappa_error && !strcmp(name, "kappa_err"));
        if (!strcmp(name, "lambda"))
            put_coupling(&converted, name, "lambda_err",
                         (Estimate){couplings.lambda, errors.lambda});
        else if (!is_replaced)
            put_cell(&change, name, cell, &converted);
    }
    if (convention == CONVENTION_KAPPA)
        put_coupling(&converted, "kappa", "kappa_err", (Estimate){couplings.mass, errors.mass});
    row_put(&converted, "convention", convention_name(convention));
    if (convention == CONVENTION_QUARTER || convention == CONVENTION_FLOW)
        put_renormalised_coupling(&converted, convention);
    row_free(row);
    *row = converted;
    return true;
}
