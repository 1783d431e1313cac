#include "sample/runs/tuning_header.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"

void tuning_write(const Sampler *sampler, Text *notes)
{
    const Update *const update = sampler->update;
    const Tuning *const tuning = &sampler->tuning;
    text_printf(notes, "algorithm %s\nstep %s\n", update->name, number_name(tuning->step).text);
    if (update->most_forces)
        text_printf(notes, "length %s\nintegrator %s\n", number_name(tuning->length).text,
                    integrator_name(tuning->integrator));
    for (int i = 0; i < MAX_OWN_PARAMETERS && update->keys[i]; i++)
        if (!isnan(tuning->own[i]))
            text_printf(notes, "%s %s\n", update->keys[i], number_name(tuning->own[i]).text);
    if (sampler->is_multicanonical) {
        text_printf(notes, "bias ");
        bias_format(&sampler->bias, notes);
        text_printf(notes, "\n");
    }
}

static bool read_bias(const StreamHeader *header, Bias *bias)
{
    SCOPED char *text = stream_note(header, "bias");
    bias->tilt = bias_tilt(&header->ensemble);
    bias->core = bias_core(&header->ensemble);
    return text && bias_parse(text, bias);
}

bool tuning_is_in(const StreamHeader *header)
{
    return stream_number(header, "step") > 0 &&
           (!header->is_weighted || read_bias(header, &(Bias){0}));
}

static bool read_own(Sampler *sampler, const Update *update, const StreamHeader *header)
{
    for (int i = 0; i < MAX_OWN_PARAMETERS && update->keys[i]; i++)
        sampler->tuning.own[i] = stream_number(header, update->keys[i]);
    return update->prepare && update->prepare(sampler);
}

void tuning_read(Sampler *sampler, const StreamHeader *header)
{
    sampler->tuning =
        (Tuning){.step = stream_number(header, "step"), stream_number(header, "length")};
    SCOPED char *name = stream_note(header, "integrator");
    for (Integrator integrator = LEAPFROG; integrator <= FOURTH_ORDER && name; integrator++)
        if (!strcmp(name, integrator_name(integrator)))
            sampler->tuning.integrator = integrator;
    if (sampler->is_multicanonical && read_bias(header, &sampler->bias))
        sampler_apply_bias(sampler);
    for (const Update *variant; (variant = sampler_variant(sampler, sampler->update));)
        if (read_own(sampler, variant, header))
            sampler->update = variant;
        else if (!sampler->declined)
            sampler->declined = variant; /* the run may have used the next */
        else
            break;
}
