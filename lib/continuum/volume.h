/* How far the results in a periodic box may be from those at infinite volume. */
#pragma once

#include "continuum/quantities.h"

/* A box of some length is a cube, unless the inverse of the temperature is shorter: that is then
 * its extent in time. A lower temperature changes the results by less than the cube does. */
bool volume_is_thermal(const Continuum *theory, double length);
double volume_period(const Continuum *theory, double length);
double volume_of_box(const Continuum *theory, double length);

/* The measured results, with a fair guess for each that is too noisy. The errors are 0. */
Quantities volume_model(const Continuum *centred, const Quantities *measured);

/* With a source, the Goldstone bosons of several components are lighter than m_r. */
double volume_lightest_mass(const Continuum *centred, const Quantities *model);

/* Twice the shift of each result by one particle's loop around the box, with the vertices of the
 * model. To it come the effects of the box's least momentum on Z, and of a second well on f. */
void volume_errors(const Continuum *centred, const Quantities *model, double length,
                   double errors[QUANTITIES]);

/* A low estimate of the action that keeps a box of this length in the well of the model. */
double volume_barrier(const Continuum *centred, const Quantities *model, double length);
