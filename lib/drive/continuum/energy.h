/* The free energy of one lattice of a continuum limit. In three dimensions only its difference from
 * the vacuum's energy is finite, so a cube of the same spacing is integrated too. */
#pragma once

#include "drive/continuum/scales.h"
#include "drive/integration.h"

typedef struct {
    Ensemble ensemble;
    Integration *integration;
    Study study;
    Assessment assessment;
    /* What its f lacks for being that of one well. */
    double second_well;
} EnergyTerm;

/* It must not be moved once it has begun. */
typedef struct {
    Engine *engine;
    EnergyTerm terms[2];
    int count;
} Energy;

/* Its terms, with no runs yet. */
Energy energy_of(Engine *engine, const Scales *scales, const Ensemble *bare);

/* As integration_start. The error is of f in lattice units, which is the result of the study. */
bool energy_begin(Energy *energy, double error, double first_work);
void energy_free(Energy *energy);

Study energy_study(Energy *energy);
double energy_rows(const Energy *energy);
void energy_report(const Energy *energy);

/* Appends a command that gives the first term. */
void energy_describe(const Energy *energy, Text *pipe);
