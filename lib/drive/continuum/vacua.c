/* Each vacuum is a limit of its own, and so is the well without a source. U − Jφ follows by
 * integration from there, since its derivative by J is −φ. */
#include "drive/continuum/vacua.h"

#include "drive/continuum/pilots.h"

/* A well on the side of positive fields, by reflection if need be. */
static CurveNode node_of(const AtMinimum *minimum)
{
    const double phi = minimum->limits.of[RESULT_PHI0].value,
                 source = continuum_centred(&minimum->theory).source;
    return (CurveNode){fabs(phi), phi < 0 ? -source : source, minimum->limits.of[RESULT_U2].value};
}

/* What a cubic term adds to U − Jφ, given that a curve's U is 0 at the centre. */
static double offset_of(const Continuum *theory)
{
    return -theory->source * continuum_shift(theory).centre + 0.0;
}

/* We interpolate J in φ, and take the difference from interpolating φ in J as the error of that.
 * The errors of the two ends add up, since their lattices and their boxes are alike. */
static Estimate tilted_potential(const AtMinimum *even, const AtMinimum *tilted)
{
    const CurveNode a = node_of(even), b = node_of(tilted);
    const Estimate *const at_a = even->limits.of, *const at_b = tilted->limits.of;
    const double J = b.slope, U = curve_between(a, b, 1).U.value - J * b.phi,
                 other =
                     -J * (a.phi + b.phi) / 2 - J * J * (1 / a.curvature - 1 / b.curvature) / 12,
                 of_fields = fabs(J) * (at_a[RESULT_PHI0].error + at_b[RESULT_PHI0].error) / 2,
                 of_curvatures =
                     pow(b.phi - a.phi, 2) * (at_a[RESULT_U2].error + at_b[RESULT_U2].error) / 12;
    return (Estimate){U + offset_of(&tilted->theory),
                      hypot(hypot(of_fields, of_curvatures), U - other)};
}

static AtMinimum reflected(AtMinimum minimum)
{
    minimum.limits.of[RESULT_PHI0].value *= -1;
    minimum.limits.of[RESULT_U3].value *= -1;
    return minimum;
}

/* The budget up to which the next of so many limits may go. */
static double next_budget(const ContinuumJob *job, double budget, int limits)
{
    return job->engine->spent + (budget - job->engine->spent) / limits;
}

static bool find_only_one(const ContinuumJob *job, const Continuum *theory, double budget,
                          Vacua *vacua)
{
    ContinuumJob own = *job;
    if (job->aim == RESULT_PHI0 && continuum_centred(theory).source == 0) /* it is 0 */
        own.aim = RESULT_U2;
    vacua->count = 1;
    vacua->vacuum->U = (Estimate){NAN, NAN};
    note_remark(job->engine->notes,
                "%s: the phase is symmetric, so there is no false vacuum at any source%s",
                continuum_label(theory).text,
                theory->dimensions == 2 && theory->temperature > 0
                    ? "; where kinks are rare, --phase broken looks between them"
                    : "");
    return minimum_find(&own, theory, budget, &vacua->vacuum->minimum);
}

static bool find_coexisting(const ContinuumJob *job, Scales *even, double budget, Vacua *vacua)
{
    AtMinimum minimum;
    if (!minimum_check_aim(job, even) || !minimum_measure(job, even, budget, &minimum))
        return false;
    const Estimate U = {offset_of(&even->theory), 0};
    *vacua = (Vacua){.vacuum = {{reflected(minimum), .U = U}, {minimum, .U = U}}, .count = 2};
    return true;
}

/* Sets *is_there, unless it fails for another reason than a decay. */
static bool find_false(const ContinuumJob *job, const Continuum *theory, const Scales *even,
                       double budget, Vacuum *vacuum, bool *is_there)
{
    Scales scales;
    *is_there = pilots_find_false(job, theory, even, &scales) &&
                minimum_measure(job, &scales, budget, &vacuum->minimum);
    if (scales.has_decayed)
        note_remark(job->engine->notes,
                    "%s: the runs have left the false vacuum, so there is none to speak of at "
                    "this source",
                    continuum_label(theory).text);
    return *is_there || scales.has_decayed;
}

static bool find_tilted(const ContinuumJob *job, const Continuum *theory, Scales *even,
                        double budget, Vacua *vacua)
{
    ContinuumJob in_well = *job, for_middle = *job;
    in_well.phase = PHASE_BROKEN;
    for_middle.aim = RESULT_PHI0;
    for_middle.purpose = FOR_ORIGIN;
    Vacuum lower = {0}, upper = {.is_false = true};
    AtMinimum middle;
    bool has_false = false;
    if (!minimum_find(&in_well, theory, next_budget(job, budget, 3), &lower.minimum) ||
        !find_false(job, theory, even, next_budget(job, budget, 2), &upper, &has_false) ||
        !minimum_measure(&for_middle, even, budget, &middle))
        return false;
    lower.U = tilted_potential(&middle, &lower.minimum);
    vacua->vacuum[0] = lower;
    vacua->count = 1 + has_false;
    if (!has_false)
        return true;
    upper.U = tilted_potential(&middle, &upper.minimum);
    vacua->pressure = (Estimate){upper.U.value - lower.U.value, upper.U.error + lower.U.error};
    const bool true_is_last = continuum_centred(theory).source > 0;
    vacua->vacuum[true_is_last] = lower;
    vacua->vacuum[!true_is_last] = upper;
    return true;
}

bool vacua_find(const ContinuumJob *job, const Continuum *theory, double budget, Vacua *vacua)
{
    *vacua = (Vacua){.pressure = {NAN, NAN}};
    if (job->phase != PHASE_BROKEN && !continuum_can_order(theory))
        return find_only_one(job, theory, budget, vacua);
    const Continuum without_source = continuum_even(theory);
    Scales even;
    if (!pilots_find(job, &without_source, &even))
        return false;
    if (even.phase != PHASE_BROKEN)
        return find_only_one(job, theory, budget, vacua);
    if (continuum_centred(theory).source != 0)
        return find_tilted(job, theory, &even, budget, vacua);
    even.theory = *theory;
    return find_coexisting(job, &even, budget, vacua);
}
