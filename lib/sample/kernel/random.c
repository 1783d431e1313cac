#include "sample/kernel/random.h"

#include <Random123/philox.h>
#include <string.h>

static uint64_t bits_of(double value)
{
    uint64_t bits = UINT64_MAX;
    value += 0.0; /* one zero, and one nan */
    if (!isnan(value))
        memcpy(&bits, &value, sizeof bits);
    return bits;
}

uint64_t random_ensemble_key(const Ensemble *ensemble)
{
    const int *const extent = ensemble->theory.lattice.extent;
    /* An absent parameter changes no bit, so adding one leaves the keys of other ensembles alone.
     */
    philox4x64_ctr_t parameters = {{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}};
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        parameters.v[parameter % 4] ^= ~bits_of(ensemble_get(ensemble, parameter));
    const philox4x64_key_t shape = {{(uint64_t)extent[0] << 32 | (uint64_t)extent[1],
                                     (uint64_t)extent[2] << 32 | (uint64_t)extent[3]}};
    return philox4x64(parameters, shape).v[0];
}

Random random_at(const RandomKey *key, Purpose purpose, int chain, int piece)
{
    const philox4x64_ctr_t place = {{key->traj, (uint64_t)chain, (uint64_t)piece, purpose}};
    const philox4x64_key_t run = {{key->seed, key->ensemble}};
    const philox4x64_ctr_t state = philox4x64(place, run);
    return (Random){{state.v[0], state.v[1], state.v[2], state.v[3]}};
}
