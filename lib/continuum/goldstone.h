/* The ordered phase of several components in three dimensions, where a box changes results by
 * powers of its length (Hasenfratz and Leutwyler, Nucl. Phys. B343, 241). */
#pragma once

#include "continuum/quantities.h"

/* φ0 and the stiffness at infinite volume, to first order in 1/length. They follow from the mean
 * radius in the box, and from k̂² times the propagator across the field at the least momentum. */
Quantities goldstone_limit(const Continuum *centred, double length, Estimate radius,
                           Estimate residue);

/* What that order leaves out. The model's m_r is the mass of the radial mode. */
void goldstone_errors(const Continuum *centred, const Quantities *model, double length,
                      double errors[QUANTITIES]);
