/* The options that hmc-gen, constrain-gen and cluster-gen have in common. */
#pragma once

#include "io/theories/theory_options.h"
#include "sample/chains/thermalise.h"
#include "sample/updates/updates.h"

typedef struct {
    TheoryOptions theory;
    const Update
        *updates[4]; /* the tool's, of which --update picks one; NULL to suit each ensemble */
    int update;
    uint64_t configs, seed, every;
    int chains, threads;
    Schedule schedule;
    const char *resume;
    bool multicanonical, one_well, quiet;
} GeneratorOptions;

/* Declares the shared options and sets their defaults. */
void generator_options(Command *command, GeneratorOptions *options);

/* For the tools in which φ̄ is free. */
void option_multicanonical(Command *command, GeneratorOptions *options);

/* The sampler that the options give an ensemble, but for its path and its pool. */
Sampler generator_sampler(const GeneratorOptions *options, const Ensemble *ensemble);

/* Exits on bad usage. */
void generator_check_options(const Command *command, const GeneratorOptions *options);
