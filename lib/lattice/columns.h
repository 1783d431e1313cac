/* All that the tools know of a column by its name. Conventions, physical units, reflection,
 * reweighting, the grouping of rows and --show read this one table. */
#pragma once

#include <stdbool.h>

/* Each role is a bit, so that a set of them is their union. */
typedef enum {
    /* The labels, which say what a row is about. */
    ROLE_SIZE = 1 << 0,
    ROLE_COUPLING = 1 << 1,
    ROLE_KAPPA = 1 << 2, /* the mass, as one convention states it */
    ROLE_COMPONENTS = 1 << 3,
    ROLE_SOURCE = 1 << 4,    /* or constraint */
    ROLE_CONTINUUM = 1 << 5, /* what a continuum theory has beyond a lattice's couplings */
    ROLE_SPACING = 1 << 6,
    ROLE_LENGTH = 1 << 7, /* the size in physical units */
    ROLE_KIND = 1 << 8,   /* results of two kinds are never compared */
    ROLE_METHOD = 1 << 9,
    ROLE_PLACE = 1 << 10,  /* tells apart the rows of one result, such as the bins */
    ROLE_CHOSEN = 1 << 11, /* any column that --by names */

    ROLE_EXTENT = 1 << 12,     /* follows from the size, and is written anew with it */
    ROLE_RUN = 1 << 13,        /* says where in a run a configuration is */
    ROLE_OBSERVABLE = 1 << 14, /* of one configuration, or its mean */
    ROLE_RESULT = 1 << 15,
    ROLE_GIVEN = 1 << 16, /* the user's own */

    ROLES_OF_THEORY = ROLE_SIZE | ROLE_COUPLING | ROLE_KAPPA | ROLE_COMPONENTS,
    ROLES_OF_COUPLINGS = ROLE_COUPLING | ROLE_KAPPA | ROLE_SOURCE,
    ROLES_OF_ENSEMBLE = ROLE_SIZE | ROLE_COUPLING | ROLE_COMPONENTS | ROLE_SOURCE,
    /* They travel down a pipe with the user's columns, from bare-couplings to physical-units. */
    ROLES_CARRIED = ROLE_CONTINUUM | ROLE_SPACING,
    /* What tells rows apart beyond a lattice's ensemble, and is passed on by the tools that know
     * only that. */
    ROLES_BEYOND_ENSEMBLE = ROLE_KAPPA | ROLES_CARRIED | ROLE_CHOSEN,
    ROLES_OF_LABELS = 2 * ROLE_CHOSEN - 1
} Role;

typedef enum {
    SCALING_KNOWN,
    SCALING_ON_LATTICE, /* it scales with the field, but has no value in physical units */
    SCALING_AS_BINNED,  /* as the column that a histogram is of */
    SCALING_PER_BINNED, /* inversely to that */
    SCALING_UNKNOWN     /* it depends on what the tool was asked for */
} Scaling;

/* What is added to a column when it is rescaled. */
typedef enum {
    OFFSET_NONE,
    OFFSET_FIELD,       /* the centre, from which a cubic term has been shifted away */
    OFFSET_SLOPE,       /* the potential's slope there */
    OFFSET_POTENTIAL,   /* that slope times the field */
    OFFSET_ACTION,      /* a convention's constant */
    OFFSET_FREE_ENERGY, /* that constant and the Jacobian; or the vacuum's counterterms */
    OFFSET_LOG_WEIGHT,  /* the same for the whole lattice, in the exponent */
    OFFSET_LOG_DENSITY  /* the Jacobian alone */
} Offset;

/* The weights of rows under which a column's mean keeps its meaning. */
typedef enum {
    WEIGHTS_ANY,
    WEIGHTS_BLIND_TO_SIGNS, /* they must not change when a cluster of sites turns over */
    WEIGHTS_OF_MODEL        /* they must lead from the model's density to the action */
} Weights;

typedef struct {
    /* A # stands for a number. */
    const char *name;
    /* Of a label, the value at which a table may leave it out; or NULL. */
    const char *usual;
    Role role;
    /* The column scales as φ^field × mass^mass × volume^volume. */
    int field, mass, volume;
    Scaling scaling;
    Offset offset;
    Weights weights;
    /* It changes its sign under φ → −φ. */
    bool is_odd;
    /* We write it only for several components. Beside one, the name is the user's. */
    bool is_of_vector;
    /* It is ours only in a table in physical units. In any other, the name is the user's. */
    bool is_physical;
    /* At J = 0 measure averages it over the components, which no reweighting can undo. */
    bool is_isotropic;
    /* A label that --show adds. */
    bool is_shown;
} ColumnInfo;

typedef enum { PART_VALUE, PART_ERROR, PART_STATISTIC /* X_tau or X_Y_corr */ } ColumnPart;

typedef struct {
    const ColumnInfo *info; /* of X, for X_err and the like; NULL if the name is not ours */
    ColumnPart part;
} ColumnMeaning;

ColumnMeaning column_meaning(const char *name);

/* Rewrites a name that is one of ours, but for its letter case, as we spell it. A single letter
 * stays as it is, since z is not Z. */
void column_respell(char *name);
ColumnMeaning column_meaning_in_any_case(const char *name);

/* The role of a name as we spell it: ROLE_RESULT for any X_err, and ROLE_GIVEN if it is not ours.
 */
Role column_role(ColumnMeaning meaning);

/* A column as it scales in a histogram of `binned`, which is NULL in any other table. */
ColumnInfo column_of_bins(const ColumnInfo *info, const char *binned);

/* Whether a name is X, X_err or X_tau, for this X. */
bool name_is_part_of(const char *name, const char *stem);

/* The table's rows, with the labels first and in the order in which they are written. NULL after
 * the last. */
const ColumnInfo *column_at(int index);
