#include "lattice/columns.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

static const ColumnInfo columns[] = {
    /* Labels. A change of convention or of units works out m2 and lambda from the whole theory. */
    {"size", .role = ROLE_SIZE, .is_shown = true},
    {"m2", .role = ROLE_COUPLING, .scaling = SCALING_ON_LATTICE, .is_shown = true},
    {"kappa", .role = ROLE_KAPPA, .scaling = SCALING_ON_LATTICE, .is_shown = true},
    {"lambda", .role = ROLE_COUPLING, .scaling = SCALING_ON_LATTICE, .is_shown = true},
    {"sextic", .role = ROLE_COUPLING, .usual = "0", .is_shown = true},
    {"components", .role = ROLE_COMPONENTS, .usual = "1", .is_shown = true},
    {"source", .role = ROLE_SOURCE, .field = -1, .volume = -1, .is_odd = true, .usual = "0",
     .is_shown = true},
    {"constraint", .role = ROLE_SOURCE, .field = 1, .offset = OFFSET_FIELD, .is_odd = true,
     .is_shown = true},
    {"cubic", .role = ROLE_CONTINUUM, .field = -3, .is_odd = true, .usual = "0", .is_shown = true},
    {"scale", .role = ROLE_CONTINUUM, .is_shown = true},
    {"match_at", .role = ROLE_CONTINUUM},
    {"spacing", .role = ROLE_SPACING, .is_shown = true},
    {"temperature", .role = ROLE_KIND, .is_physical = true, .usual = "0", .is_shown = true},
    {"length", .role = ROLE_LENGTH},
    {"convention", .role = ROLE_KIND, .is_shown = true},
    {"potential", .role = ROLE_KIND, .is_shown = true},
    {"method", .role = ROLE_METHOD},
    {"scheme", .role = ROLE_KIND},
    {"lattice_scheme", .role = ROLE_KIND},
    {"observable", .role = ROLE_KIND, .is_shown = true},
    {"dimensions", .role = ROLE_KIND},
    {"vacuum", .role = ROLE_KIND, .is_physical = true, .is_shown = true},
    {"loops", .role = ROLE_PLACE},
    {"order", .role = ROLE_PLACE},
    {"axis", .role = ROLE_PLACE},
    {"column", .role = ROLE_PLACE},
    {"block", .role = ROLE_PLACE, .is_shown = true},
    {"low", .role = ROLE_PLACE, .scaling = SCALING_AS_BINNED, .is_shown = true},
    {"high", .role = ROLE_PLACE, .scaling = SCALING_AS_BINNED, .is_shown = true},
    {"distance", .role = ROLE_PLACE, .mass = -1, .is_shown = true},
    {"momentum", .role = ROLE_PLACE, .mass = 1, .is_shown = true},

    {"extent", .role = ROLE_EXTENT},
    {"volume", .role = ROLE_EXTENT},
    {"seed", .role = ROLE_RUN},
    {"chain", .role = ROLE_RUN},
    {"traj", .role = ROLE_RUN},

    /* measure */
    {"phibar", .role = ROLE_OBSERVABLE, .field = 1, .offset = OFFSET_FIELD, .is_odd = true},
    {"phi2", .role = ROLE_OBSERVABLE, .field = 2, .scaling = SCALING_ON_LATTICE},
    {"phi3", .role = ROLE_OBSERVABLE, .field = 3, .scaling = SCALING_ON_LATTICE, .is_odd = true},
    {"phi4", .role = ROLE_OBSERVABLE, .field = 4, .scaling = SCALING_ON_LATTICE},
    {"phi5", .role = ROLE_OBSERVABLE, .field = 5, .scaling = SCALING_ON_LATTICE, .is_odd = true},
    {"phi6", .role = ROLE_OBSERVABLE, .field = 6, .scaling = SCALING_ON_LATTICE},
    {"action", .role = ROLE_OBSERVABLE, .scaling = SCALING_ON_LATTICE, .offset = OFFSET_ACTION},
    {"g_min", .role = ROLE_OBSERVABLE, .field = 2, .scaling = SCALING_ON_LATTICE},
    {"g_min_cross", .role = ROLE_OBSERVABLE, .field = 4, .scaling = SCALING_ON_LATTICE},
    {"g_min_cross5", .role = ROLE_OBSERVABLE, .field = 6, .scaling = SCALING_ON_LATTICE},
    {"radius", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 1,
     .scaling = SCALING_ON_LATTICE},
    {"phi2_radial", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 2,
     .scaling = SCALING_ON_LATTICE},
    {"phi3_radial", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 3,
     .scaling = SCALING_ON_LATTICE},
    {"phi4_radial", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 4,
     .scaling = SCALING_ON_LATTICE},
    {"phi5_radial", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 5,
     .scaling = SCALING_ON_LATTICE},
    {"radial_cube", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 3,
     .scaling = SCALING_ON_LATTICE},
    {"g_min_radial", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 2,
     .scaling = SCALING_ON_LATTICE},
    {"g_min_cross_radial", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 4,
     .scaling = SCALING_ON_LATTICE},
    {"g_min_cross5_radial", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 6,
     .scaling = SCALING_ON_LATTICE},
    {"g_min_tangential", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 2,
     .scaling = SCALING_ON_LATTICE},
    {"g_min_cross_tangential", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 4,
     .scaling = SCALING_ON_LATTICE},
    {"g_min_cross5_tangential", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 6,
     .scaling = SCALING_ON_LATTICE},
    {"transverse_corr_#", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 2,
     .is_isotropic = true, .scaling = SCALING_ON_LATTICE},
    {"transverse_corr_axis#_#", .role = ROLE_OBSERVABLE, .is_of_vector = true, .field = 2,
     .is_isotropic = true, .scaling = SCALING_ON_LATTICE},
    {"corr_#", .role = ROLE_OBSERVABLE, .field = 2, .scaling = SCALING_ON_LATTICE,
     .is_isotropic = true},
    {"prop_#", .role = ROLE_OBSERVABLE, .field = 2, .scaling = SCALING_ON_LATTICE,
     .is_isotropic = true},
    {"corr_axis#_#", .role = ROLE_OBSERVABLE, .field = 2, .scaling = SCALING_ON_LATTICE,
     .is_isotropic = true},
    {"prop_axis#_#", .role = ROLE_OBSERVABLE, .field = 2, .scaling = SCALING_ON_LATTICE,
     .is_isotropic = true},
    {"cluster_phibar2", .role = ROLE_OBSERVABLE, .field = 2, .scaling = SCALING_ON_LATTICE,
     .weights = WEIGHTS_BLIND_TO_SIGNS},
    {"cluster_phibar4", .role = ROLE_OBSERVABLE, .field = 4, .scaling = SCALING_ON_LATTICE,
     .weights = WEIGHTS_BLIND_TO_SIGNS},
    {"cluster_phibar6", .role = ROLE_OBSERVABLE, .field = 6, .scaling = SCALING_ON_LATTICE,
     .weights = WEIGHTS_BLIND_TO_SIGNS},
    {"cluster_g_min", .role = ROLE_OBSERVABLE, .field = 2, .scaling = SCALING_ON_LATTICE,
     .weights = WEIGHTS_BLIND_TO_SIGNS},
    {"log_weight", .role = ROLE_OBSERVABLE, .offset = OFFSET_LOG_WEIGHT},
    {"log_q", .role = ROLE_OBSERVABLE, .scaling = SCALING_ON_LATTICE, .offset = OFFSET_LOG_DENSITY,
     .weights = WEIGHTS_OF_MODEL},

    /* average and reweight */
    {"n", .role = ROLE_RESULT},
    {"n_eff", .role = ROLE_RESULT},
    {"ess", .role = ROLE_RESULT},
    {"abs_phibar", .role = ROLE_RESULT, .field = 1, .scaling = SCALING_ON_LATTICE},
    {"chi", .role = ROLE_RESULT, .field = 2, .volume = 1},
    {"chi_all", .role = ROLE_RESULT, .field = 2, .volume = 1},
    {"chi_abs", .role = ROLE_RESULT, .field = 2, .scaling = SCALING_ON_LATTICE},
    {"chi_transverse", .role = ROLE_RESULT, .is_of_vector = true, .field = 2, .volume = 1},
    {"m_goldstone", .role = ROLE_RESULT, .is_of_vector = true, .mass = 1},
    {"m_goldstone_pole", .role = ROLE_RESULT, .is_of_vector = true, .mass = 1},
    {"m_goldstone_pole_is_bound", .role = ROLE_RESULT, .is_of_vector = true},
    {"xi", .role = ROLE_RESULT, .mass = -1},
    {"xi_all", .role = ROLE_RESULT, .mass = -1},
    {"binder", .role = ROLE_RESULT},
    {"m_eff", .role = ROLE_RESULT, .mass = 1},
    {"m_eff_#", .role = ROLE_RESULT, .scaling = SCALING_ON_LATTICE},
    {"m_pole", .role = ROLE_RESULT, .mass = 1},
    {"m_pole_kind", .role = ROLE_RESULT},
    {"m_pole_is_bound", .role = ROLE_RESULT},
    {"corr", .role = ROLE_RESULT, .field = 2, .mass = 1, .volume = 1},
    {"prop", .role = ROLE_RESULT, .field = 2, .scaling = SCALING_ON_LATTICE},
    {"momentum_squared", .role = ROLE_RESULT, .mass = 2},
    {"g_low", .role = ROLE_RESULT, .field = 2, .scaling = SCALING_ON_LATTICE},
    {"k2_low", .role = ROLE_RESULT, .scaling = SCALING_ON_LATTICE},
    {"estimators", .role = ROLE_RESULT},
    {"well", .role = ROLE_RESULT, .is_odd = true},
    {"tunnelled", .role = ROLE_RESULT},
    {"escaped", .role = ROLE_RESULT},
    {"pull_virial", .role = ROLE_RESULT},
    {"pull_g_min", .role = ROLE_RESULT},
    {"pull_force", .role = ROLE_RESULT, .is_odd = true},
    {"pull_response", .role = ROLE_RESULT},
    {"pull_ward", .role = ROLE_RESULT, .is_of_vector = true, .is_odd = true},
    {"wild", .role = ROLE_RESULT},
    {"first_seed", .role = ROLE_RESULT},
    {"unsettled", .role = ROLE_RESULT},
    {"doubts", .role = ROLE_RESULT},

    /* histogram */
    {"count", .role = ROLE_RESULT},
    {"outside", .role = ROLE_RESULT},
    {"density", .role = ROLE_RESULT, .scaling = SCALING_PER_BINNED},

    /* The potential */
    {"phase", .role = ROLE_RESULT},
    {"phi0", .role = ROLE_RESULT, .field = 1, .offset = OFFSET_FIELD, .is_odd = true},
    {"U", .role = ROLE_RESULT, .volume = -1, .offset = OFFSET_POTENTIAL},
    {"U1", .role = ROLE_RESULT, .field = -1, .volume = -1, .offset = OFFSET_SLOPE, .is_odd = true},
    {"U2", .role = ROLE_RESULT, .field = -2, .volume = -1},
    {"U3", .role = ROLE_RESULT, .field = -3, .volume = -1, .is_odd = true},
    {"U4", .role = ROLE_RESULT, .field = -4, .volume = -1},
    {"U6", .role = ROLE_RESULT, .field = -6, .volume = -1},
    {"U8", .role = ROLE_RESULT, .field = -8, .volume = -1},
    {"Z", .role = ROLE_RESULT, .field = 2, .mass = 2, .volume = 1},
    {"m_r", .role = ROLE_RESULT, .mass = 1},
    {"lambda_r", .role = ROLE_RESULT, .mass = 4, .volume = 1},
    {"lambda_r_prime", .role = ROLE_RESULT, .mass = 4, .volume = 1},
    {"g", .role = ROLE_RESULT},
    {"g_v", .role = ROLE_RESULT},
    {"stiffness", .role = ROLE_RESULT, .is_of_vector = true, .mass = -2, .volume = -1},
    {"r6", .role = ROLE_RESULT},
    {"r8", .role = ROLE_RESULT},
    {"barrier", .role = ROLE_RESULT},
    {"top_drop", .role = ROLE_RESULT},
    {"weight", .role = ROLE_RESULT},
    {"cut", .role = ROLE_RESULT, .field = 1, .offset = OFFSET_FIELD, .is_odd = true},
    {"chi2", .role = ROLE_RESULT},
    {"dof", .role = ROLE_RESULT},
    {"terms", .role = ROLE_RESULT},
    {"tail_share", .role = ROLE_RESULT},
    {"cut_share", .role = ROLE_RESULT},
    {"more_rows", .role = ROLE_RESULT},
    {"error_after", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"wanted_low", .role = ROLE_RESULT, .field = 1, .scaling = SCALING_ON_LATTICE},
    {"wanted_high", .role = ROLE_RESULT, .field = 1, .scaling = SCALING_ON_LATTICE},

    /* free-energy and sc-expand */
    {"log_z", .role = ROLE_RESULT, .scaling = SCALING_ON_LATTICE, .offset = OFFSET_LOG_WEIGHT},
    {"f", .role = ROLE_RESULT, .volume = -1, .offset = OFFSET_FREE_ENERGY},
    {"critical_m2", .role = ROLE_RESULT, .scaling = SCALING_ON_LATTICE},
    {"critical_kappa", .role = ROLE_RESULT, .scaling = SCALING_ON_LATTICE},
    {"mu2", .role = ROLE_RESULT, .field = 2, .scaling = SCALING_ON_LATTICE},
    {"chi4", .role = ROLE_RESULT, .field = 4, .scaling = SCALING_ON_LATTICE},

    /* Limits and transitions */
    {"smallest", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"largest", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"mass", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"form", .role = ROLE_RESULT},
    {"power", .role = ROLE_RESULT},
    {"towards", .role = ROLE_RESULT},
    {"slope", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"phi2_jump", .role = ROLE_RESULT, .field = 2, .scaling = SCALING_ON_LATTICE},
    {"dip", .role = ROLE_RESULT},
    {"m2_peak", .role = ROLE_RESULT, .scaling = SCALING_ON_LATTICE},
    {"m2_run", .role = ROLE_RESULT, .scaling = SCALING_ON_LATTICE},
    {"tension", .role = ROLE_RESULT, .mass = -1, .volume = -1},

    /* The continuum */
    {"ratio", .role = ROLE_RESULT},
    {"pressure", .role = ROLE_RESULT, .is_physical = true, .volume = -1},
    {"condensate", .role = ROLE_RESULT, .is_physical = true, .field = 2},
    {"coarsest", .role = ROLE_RESULT, .mass = -1},
    {"finest", .role = ROLE_RESULT, .mass = -1},
    {"bare_m2", .role = ROLE_RESULT},
    {"bare_lambda", .role = ROLE_RESULT},
    {"bare_source", .role = ROLE_RESULT},
    {"work", .role = ROLE_RESULT},
    {"error_noise", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"error_form", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"error_volume", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},

    /* cfg-info and cfg-judge */
    {"chains", .role = ROLE_RESULT},
    {"last_traj", .role = ROLE_RESULT},
    {"segments", .role = ROLE_RESULT},
    {"algorithm", .role = ROLE_RESULT},
    {"weighted", .role = ROLE_RESULT},
    {"value", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"reference", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"bound", .role = ROLE_RESULT, .scaling = SCALING_UNKNOWN},
    {"sigmas", .role = ROLE_RESULT},
    {"tolerance", .role = ROLE_RESULT},
    {"distinct", .role = ROLE_RESULT},
    {"verdict", .role = ROLE_RESULT},
};

const ColumnInfo *column_at(int index)
{
    return index < LENGTH(columns) ? &columns[index] : NULL;
}

static bool matches(const char *pattern, const char *name, const char *end)
{
    for (; *pattern && name < end; pattern++) {
        const size_t digits = *pattern == '#' ? strspn(name, "0123456789") : 0;
        if (digits == 0 && *pattern != *name)
            return false;
        name += digits ? digits : 1;
    }
    return !*pattern && name == end;
}

static const ColumnInfo *look_up(const char *name, const char *end)
{
    for (const ColumnInfo *info = columns; info < columns + LENGTH(columns); info++)
        if (matches(info->name, name, end))
            return info;
    return NULL;
}

/* The X of X_Y, if both are ours. */
static const ColumnInfo *look_up_pair(const char *name, const char *end)
{
    for (const char *joint = name; joint < end; joint++)
        if (*joint == '_' && look_up(name, joint) && look_up(joint + 1, end))
            return look_up(name, joint);
    return NULL;
}

ColumnMeaning column_meaning(const char *name)
{
    const ColumnInfo *const whole = look_up(name, name + strlen(name));
    const char *const suffix = strrchr(name, '_');
    if (whole || !suffix)
        return (ColumnMeaning){whole, PART_VALUE};
    if (!strcmp(suffix, "_err"))
        return (ColumnMeaning){look_up(name, suffix), PART_ERROR};
    if (!strcmp(suffix, "_tau"))
        return (ColumnMeaning){look_up(name, suffix), PART_STATISTIC};
    if (!strcmp(suffix, "_corr"))
        return (ColumnMeaning){look_up_pair(name, suffix), PART_STATISTIC};
    return (ColumnMeaning){NULL, PART_VALUE};
}

static bool is_one_letter(const char *name)
{
    return strlen(name) <= 1 || !strcasecmp(name + 1, "_err") || !strcasecmp(name + 1, "_tau");
}

/* Our names are in lower case, but for those that start with U or Z. */
void column_respell(char *name)
{
    if (is_one_letter(name) || column_meaning(name).info)
        return;
    SCOPED char *ours = copy_string(name);
    for (char *c = ours; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    if (!column_meaning(ours).info)
        *ours = (char)toupper((unsigned char)*ours);
    if (column_meaning(ours).info)
        memcpy(name, ours, strlen(name));
}

ColumnMeaning column_meaning_in_any_case(const char *name)
{
    SCOPED char *ours = copy_string(name);
    column_respell(ours);
    return column_meaning(ours);
}

Role column_role(ColumnMeaning meaning)
{
    if (!meaning.info)
        return ROLE_GIVEN;
    return meaning.part == PART_VALUE ? meaning.info->role : ROLE_RESULT;
}

ColumnInfo column_of_bins(const ColumnInfo *info, const char *binned)
{
    if (info->scaling != SCALING_AS_BINNED && info->scaling != SCALING_PER_BINNED)
        return *info;
    if (!binned)
        return (ColumnInfo){.scaling = SCALING_UNKNOWN};
    const ColumnMeaning meaning = column_meaning(binned);
    if (column_role(meaning) != ROLE_OBSERVABLE) /* the user's, which is never rescaled */
        return (ColumnInfo){.scaling = SCALING_KNOWN};
    const ColumnInfo *const edge = meaning.info;
    if (info->scaling == SCALING_AS_BINNED)
        return *edge;
    return (ColumnInfo){.field = -edge->field,
                        .mass = -edge->mass,
                        .volume = -edge->volume,
                        .scaling = edge->scaling};
}

bool name_is_part_of(const char *name, const char *stem)
{
    if (strncmp(name, stem, strlen(stem)) != 0)
        return false;
    const char *const suffix = name + strlen(stem);
    return !*suffix || !strcmp(suffix, "_err") || !strcmp(suffix, "_tau");
}
