/* In a massive theory, the leading effect of a finite periodic box is a particle that goes round it
 * (Lüscher, Commun. Math. Phys. 104, 177). */
#pragma once

/* The sum of the continuum's free propagator from a point to all its images, up to a factor that
 * depends only on the mass. `decay` is the mass times the length of the box, and at least 1. */
double images_sum(int dimensions, double decay);

/* The sum of K_order(r)/r^order over the images, where r is the mass times the distance. */
double images_bessel_sum(int dimensions, double order, double decay);
