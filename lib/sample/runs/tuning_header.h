/* A sampler's update and tuning as lines of a stream's header, from which a run can go on. */
#pragma once

#include "sample/chains/sampler.h"

void tuning_write(const Sampler *sampler, Text *notes);

/* Whether a header has the lines that every tuning needs. */
bool tuning_is_in(const StreamHeader *header);

/* Takes up the variant of the sampler's update that the header has, if that suits the sampler. */
void tuning_read(Sampler *sampler, const StreamHeader *header);
