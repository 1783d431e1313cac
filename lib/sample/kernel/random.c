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

/* Philox hashes the parameters, four at a time. A later group is left out if all of it is absent,
 * so that a new parameter leaves the keys of other ensembles alone. */
uint64_t random_ensemble_key(const Ensemble *ensemble)
{
    const int *const extent = ensemble->theory.lattice.extent;
    philox4x64_key_t key = {{(uint64_t)extent[0] << 32 | (uint64_t)extent[1],
                             (uint64_t)extent[2] << 32 | (uint64_t)extent[3]}};
    for (int first = 0; first < PARAMETERS; first += 4) {
        philox4x64_ctr_t group;
        bool is_present = first == 0;
        for (int i = 0; i < 4; i++) {
            const double value =
                first + i < PARAMETERS ? ensemble_get(ensemble, (Parameter)(first + i)) : NAN;
            group.v[i] = bits_of(value);
            is_present = is_present || !isnan(value);
        }
        const philox4x64_ctr_t hash = philox4x64(group, key);
        if (is_present)
            key = (philox4x64_key_t){{hash.v[0], hash.v[1]}};
    }
    return key.v[0];
}

Random random_at(const RandomKey *key, Purpose purpose, int chain, int piece)
{
    const philox4x64_ctr_t place = {{key->traj, (uint64_t)chain, (uint64_t)piece, purpose}};
    const philox4x64_key_t run = {{key->seed, key->ensemble}};
    const philox4x64_ctr_t state = philox4x64(place, run);
    return (Random){{state.v[0], state.v[1], state.v[2], state.v[3]}};
}
