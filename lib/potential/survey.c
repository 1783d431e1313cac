#include "potential/survey.h"

#include "base/memory.h"

#define FAR_OUTSIDE 35.0 /* V ΔŨ */

Survey survey_potential(const Sounding *soundings, size_t count, double volume, Phase phase)
{
    SCOPED double *action = allocate(count, sizeof *action);
    size_t lowest = 0;
    for (size_t i = 1; i < count; i++) {
        const Sounding a = soundings[i - 1], b = soundings[i];
        action[i] = action[i - 1] + volume * (b.phi - a.phi) * (a.slope + b.slope) / 2;
        lowest = action[i] < action[lowest] ? i : lowest;
    }
    const Sounding bottom = soundings[lowest];
    /* A measured barrier is flatter than a quartic's, and is asked to be a little higher. */
    const bool reaches_origin = soundings[0].phi <= bottom.phi / 4;
    const bool high = reaches_origin ? -action[lowest] > 1.5 * HIGH_BARRIER
                                     : -action[lowest] > 1.5 * HIGH_BARRIER ||
                                           quartic_barrier(bottom.phi, bottom.slope,
                                                           bottom.curvature, volume) > HIGH_BARRIER;
    Survey survey = {phase != PHASE_AUTO ? phase : high ? PHASE_BROKEN : PHASE_SYMMETRIC, 0};
    while (survey.phase == PHASE_BROKEN && survey.first + 3 < lowest &&
           action[survey.first + 1] - action[lowest] > FAR_OUTSIDE)
        survey.first++;
    return survey;
}
