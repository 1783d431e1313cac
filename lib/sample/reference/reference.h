/* The updates as a textbook states them: one chain, a plain array of sites, and random numbers that
 * are passed in. No tool runs them. tests/unit/test_updates.c holds the vector code to them. The
 * pair and geometric updates are scalar already. One component follows another in the array, and an
 * index that is called n counts through all of them. */
#pragma once

#include "lattice/action.h"
#include "sample/kernel/bias.h"
#include "sample/kernel/integrator.h"

/* S − B(φ̄), or with several components S − B(|φ̄|); `bias` may be NULL. */
double reference_action(const Ensemble *ensemble, const Bias *bias, const double *phi);

/* HMC's molecular dynamics, which moves φ and the momenta p. Returns the change of H. */
double reference_trajectory(const Ensemble *ensemble, const Bias *bias, Integrator integrator,
                            double step, int steps, double *phi, double *p);

/* The change of H with which Fourier acceleration tests a free field of mass M as a proposal. */
double reference_free_proposal(const Ensemble *ensemble, double mass_squared, double centre,
                               const double *phi, const double *proposal);

/* Over-relaxation of one component of a site, given a noise and an exponentially distributed
 * number. */
void reference_overrelax(const Ensemble *ensemble, double slope, double noise, double exponential,
                         size_t n, double *phi);

/* The two moves of a whole site that kernel.h describes as a SpinMove, and the reflection. */
void reference_chord(const Ensemble *ensemble, double bend, double exponential, size_t site,
                     double *phi);
void reference_stretch(const Ensemble *ensemble, double factor, double exponential, size_t site,
                       double *phi);
void reference_reflect(const Ensemble *ensemble, size_t site, double *phi);

/* Multigrid's move: shifts one component of all sites of a block alike. The proposal is Adler's
 * over-relaxation by `alpha`, for a Gaussian of this curvature about the block's force, and has
 * Hastings's test. */
void reference_shift_block(const Ensemble *ensemble, const bool *in_block, double curvature,
                           double alpha, double gaussian, double exponential, double *phi);

/* Swendsen and Wang's clusters, of one component. `exponential` has a number for each site and
 * axis, which decides the bond to the site ahead. Each site gets the lowest site of its cluster as
 * its label. */
void reference_clusters(const Lattice *lattice, const double *phi, const double *exponential,
                        size_t *label);

/* Flips every cluster that holds no seed. */
void reference_flip_unseeded(const Lattice *lattice, const size_t *label, const bool *is_seed,
                             double *phi);
