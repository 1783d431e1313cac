#include "analysis/estimates/pole_mass.h"

#include "analysis/estimates/effective_mass.h"
#include "base/memory.h"
#include "stats/lanczos.h"

/* tests/studies/masses.bats measures what these constants give. */

/* The width of a window, in correlation lengths. A known gap lets narrower, quieter ones do. */
#define WINDOW 0.8
#define EVEN_WINDOW 0.35
/* In an even ensemble the next level has three particles, and so lies this many masses higher. */
#define EVEN_GAP 2.0
/* Two steps remove one excited level. So the windows move outwards until the fall from the first to
 * the second is within this many of its errors, and what the other levels add is below the noise.
 */
#define SMALL_FALL 6.0
/* A plateau shows that one level dominates. Otherwise a continuum, or a level of little weight, may
 * lie well below the one that is found. These are fractions of the effective mass at distance 0:
 * its fall over the first correlation length, the noise of that, and its fall to the lowest level.
 * The noise has a limit of its own, since to add it to a fall would select the runs that came out
 * high.
 */
#define MOST_FIRST_FALL 0.035
#define MOST_NOISE 0.025
#define MOST_WHOLE_FALL 0.07
/* The logarithm of the squared overlap of the vacuum with its mirror image must be below minus
 * this, for that image to be a state of its own. */
#define DISTINCT_IMAGE 3.0
/* The image's own well relaxes, which lowers its energy by up to about this factor. */
#define IMAGE_RELAXATION 1.2

/* The lowest level of several components is degenerate, and so is often occupied on a short axis.
 * On exact chains that raises the mass by up to this many times its weight. */
#define THERMAL_SHIFT 0.25

typedef struct {
    const TwoPoint *correlator;
    int start, width;
} Windows;

enum { FALL = LANCZOS_WINDOWS, WINDOW_FEATURES };

static bool window_fits(const Windows *windows, int window)
{
    return windows->start + (window + 1) * windows->width <= windows->correlator->extent / 2;
}

static void derive_decays(const void *context, const double *means, double *decay)
{
    const Windows *const windows = context;
    for (int i = 0; i < LANCZOS_WINDOWS; i++) {
        const int near = windows->start + i * windows->width, far = near + windows->width;
        decay[i] = window_fits(windows, i)
                       ? windows->width * effective_mass(windows->correlator, means, near, far)
                       : NAN;
    }
    decay[FALL] = decay[0] - decay[1];
}

/* Also says how significant the fall from the first window to the second is. */
static Decays measure_decays(const Windows *windows, const Binned *columns, double *fall_pull)
{
    static const int features[LANCZOS_WINDOWS] = {0, 1, 2};
    CLEANUP(binned_free)
    Binned derived = binned_derive(columns, WINDOW_FEATURES, derive_decays, windows);
    Decays decays;
    for (int i = 0; i < LANCZOS_WINDOWS; i++)
        decays.decay[i] = binned_mean(&derived, i);
    binned_correlations(&derived, features, LANCZOS_WINDOWS, decays.correlation[0]);
    const Estimate fall = binned_mean(&derived, FALL);
    *fall_pull = fall.value / fall.error;
    return decays;
}

static Decays find_decays(Windows *windows, const Binned *columns)
{
    for (;;) {
        double fall_pull;
        const Decays decays = measure_decays(windows, columns, &fall_pull);
        windows->start += (windows->width + 1) / 2;
        if (!(fall_pull > SMALL_FALL) || !window_fits(windows, LANCZOS_WINDOWS - 1))
            return decays;
    }
}

static Estimate per_site(Estimate decay, int width)
{
    return (Estimate){decay.value / width, decay.error / width};
}

/* Of two upper bounds, the one that excludes more at two errors. Either may be nan. */
static Estimate tighter(Estimate a, Estimate b)
{
    return isnan(a.value) || b.value + 2 * b.error < a.value + 2 * a.error ? b : a;
}

/* A free field of the mass m_r has this pole. An interacting one has none above that. */
static Estimate bound_from_m_r(const TwoPoint *correlator, Estimate m_r)
{
    if (correlator->extent != lattice_longest_extent(correlator->lattice))
        return (Estimate){NAN, NAN};
    return (Estimate){2 * asinh(m_r.value / 2), m_r.error / hypot(1, m_r.value / 2)};
}

/* The mirror image of the vacuum lies 2 J φ̄ higher for each site of a slice. In another well it
 * hardly shows in the correlator, however light it is. Its overlap is taken as that of Gaussians.
 */
static bool image_may_be_lighter(const Samples *samples, const TwoPoint *correlator,
                                 const double *means, double mass)
{
    if (theory_components(&samples->ensemble.theory) > 1)
        return false; /* no barrier sets that image apart */
    const double slice = (double)correlator->lattice->sites / correlator->extent;
    const double phibar = means[correlator->phibar], source = samples->ensemble.source;
    const double distance = slice * phibar * phibar / two_point_connected(correlator, means, 0);
    return fabs(source) > 0 && distance > DISTINCT_IMAGE &&
           2 * source * phibar * slice < IMAGE_RELAXATION * mass;
}

static bool is_too_warm(const Samples *samples, const TwoPoint *correlator, Estimate mass)
{
    const int components = theory_components(&samples->ensemble.theory);
    const double weight = components * exp(-mass.value * correlator->extent);
    return components > 1 && THERMAL_SHIFT * weight * mass.value > mass.error;
}

static bool shows_plateau(const Windows *windows, const Binned *columns, double first,
                          double lowest)
{
    double unused;
    const Estimate second = measure_decays(windows, columns, &unused).decay[1];
    const double lengths = first * windows->width; /* the correlation lengths in a window */
    return (lengths - second.value) / (lengths * lengths) < MOST_FIRST_FALL &&
           second.error / (lengths * lengths) < MOST_NOISE &&
           lowest > (1 - MOST_WHOLE_FALL) * first;
}

PoleMass pole_mass(Notes *notes, const Samples *samples, const TwoPoint *correlator,
                   const Binned *columns, bool is_even, Estimate m_r)
{
    const double first = effective_mass(correlator, columns->mean, 0, 1);
    if (isnan(first))
        return (PoleMass){{NAN, NAN}, false};
    const int widest = correlator->extent / 2 / LANCZOS_WINDOWS;
    const int width = (int)fmax(1, fmin(widest, round((is_even ? EVEN_WINDOW : WINDOW) / first)));
    const Decays decays = find_decays(&(Windows){correlator, 0, width}, columns);
    const double least_gap = is_even ? EVEN_GAP * decays.decay[1].value : 0;
    const Estimate lowest = per_site(lanczos_lowest(&decays, least_gap), width);

    const Estimate from_m_r = bound_from_m_r(correlator, m_r);
    const double least = fmin(lowest.value, from_m_r.value + 2 * from_m_r.error);
    const bool has_plateau =
        isfinite(lowest.value + lowest.error) &&
        (is_even || shows_plateau(&(Windows){correlator, 0, width}, columns, first, least));
    const bool has_light_image = image_may_be_lighter(samples, correlator, columns->mean, first);
    const bool is_warm = is_too_warm(samples, correlator, lowest);
    if (has_plateau && !has_light_image && !is_warm)
        return (PoleMass){lowest, false};

    const Label label = ensemble_label(&samples->ensemble);
    if (is_warm) {
        note_doubt(notes, DOUBT_M_POLE,
                   "%s: m_pole is only an upper bound, since the axis is so short that the level "
                   "is often occupied",
                   label.text);
        return (PoleMass){lowest, true};
    }
    if (has_light_image)
        note_doubt(notes, DOUBT_M_POLE,
                   "%s: m_pole is only an upper bound, since a state in the other well may be "
                   "lighter, and would hardly show in the correlator",
                   label.text);
    else
        note_doubt(notes, DOUBT_M_POLE,
                   "%s: m_pole is only an upper bound, since the effective mass shows no plateau",
                   label.text);
    const Estimate from_windows = per_site(tighter(decays.decay[0], decays.decay[1]), width);
    /* On a finite lattice a light image adds to χ, and so takes m_r below every level. */
    return (PoleMass){has_light_image ? from_windows : tighter(from_windows, from_m_r), true};
}

void pole_mass_put(TableWriter *table, PoleMass pole)
{
    table_put_estimate(table, "m_pole", pole.mass.value, pole.mass.error);
    table_put_count(table, "m_pole_is_bound", pole.is_bound);
}
