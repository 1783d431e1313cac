/* A continuum theory, with the potential −Jφ + m²φ²/2 + gφ³/6 + λφ⁴/24. */
#pragma once

#include "lattice/action.h"
#include "lattice/label.h"

typedef struct {
    int dimensions;
    double m2, lambda, cubic, source;
    double scale;         /* μ, at which the couplings are given; nan in one dimension */
    int other_components; /* N − 1 */
    double temperature;
} Continuum;

#define NO_CONTINUUM_SEXTIC                                                                        \
    "a sixth power needs counterterms that are not worked out here, and in three dimensions has "  \
    "no interacting continuum limit; use the lattice tools"

/* Returns why the theory has no continuum limit, or NULL. */
const char *continuum_defect(const Continuum *theory);

const char *continuum_scheme(int dimensions);
Label continuum_label(const Continuum *theory);

/* The same, to the few digits that the title of a picture has room for. */
Label continuum_title(const Continuum *theory);

/* Whether that is their one difference. */
bool continuum_differ_in_temperature(const Continuum *a, const Continuum *b);

/* The axes that can be made infinite: all of them, or at a temperature those of space. */
int continuum_long_axes(const Continuum *theory);

/* Whether they are enough for the symmetry to break. */
bool continuum_can_order(const Continuum *theory);

/* The mass that the coupling alone sets, λ^(1/(4 − d)). */
double continuum_coupling_mass(const Continuum *theory);

/* Measured from φ = −g/λ, the field has no cubic term. */
typedef struct {
    double centre;
    double slope, height; /* of the potential there; the first is without the source */
} Shift;
Shift continuum_shift(const Continuum *theory);

/* The theory of the field that is measured from there; and the way back, for a given cubic term. */
Continuum continuum_centred(const Continuum *theory);
Continuum continuum_with_cubic(const Continuum *centred, double cubic);

/* The theory at the source where its centred one has none, so that two wells would coexist. */
Continuum continuum_even(const Continuum *theory);

/* The same centred theory at another scale. In two dimensions its vacuum energy is lower there by
 * the second function. */
Continuum continuum_at_scale(const Continuum *centred, double scale);
double continuum_energy_change(const Continuum *centred, double scale);

/* The one number that describes it without its source: λ/6m² at the scale m in two dimensions, and
 * else m² in units of λ, which three dimensions take at the scale λ/3. */
double continuum_ratio(const Continuum *centred);
