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

static philox4x64_key_t hash_with(philox4x64_key_t key, philox4x64_ctr_t numbers)
{
    const philox4x64_ctr_t hash = philox4x64(numbers, key);
    return (philox4x64_key_t){{hash.v[0], hash.v[1]}};
}

/* An optional coupling is hashed only where it is present, so that it leaves the keys of other
 * ensembles alone. */
uint64_t random_ensemble_key(const Ensemble *ensemble)
{
    const int *const extent = ensemble->theory.lattice.extent;
    philox4x64_key_t key = {{(uint64_t)extent[0] << 32 | (uint64_t)extent[1],
                             (uint64_t)extent[2] << 32 | (uint64_t)extent[3]}};
    key =
        hash_with(key, (philox4x64_ctr_t){{bits_of(ensemble_get(ensemble, PARAMETER_M2)),
                                           bits_of(ensemble_get(ensemble, PARAMETER_LAMBDA)),
                                           bits_of(ensemble_get(ensemble, PARAMETER_SOURCE)),
                                           bits_of(ensemble_get(ensemble, PARAMETER_CONSTRAINT))}});
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (ensemble_has_optional_coupling(ensemble, parameter))
            key = hash_with(
                key, (philox4x64_ctr_t){{parameter, bits_of(ensemble_get(ensemble, parameter))}});
    return key.v[0];
}

Random random_at(const RandomKey *key, Purpose purpose, int chain, int piece)
{
    const philox4x64_ctr_t place = {{key->traj, (uint64_t)chain, (uint64_t)piece, purpose}};
    const philox4x64_key_t run = {{key->seed, key->ensemble}};
    const philox4x64_ctr_t state = philox4x64(place, run);
    return (Random){{state.v[0], state.v[1], state.v[2], state.v[3]}};
}
