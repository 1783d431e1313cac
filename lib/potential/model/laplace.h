/* From the constraint potential to the Legendre one: exp W(J) = ∫ dφ̄ exp(−V [Ũ(φ̄) − J φ̄]). */
#pragma once

#include "potential/model/tabulated.h"

/* The ensemble at one source. After the central moments of φ̄, by their order, comes ⟨g_min⟩. */
enum { MOMENT_G_MIN = MAX_DERIVATIVE + 1, MOMENTS };
typedef struct {
    double w, mean; /* W/V and ⟨φ̄⟩ */
    double at[MOMENTS];
    /* By the model's parameters, with the moments taken about a fixed place. */
    double gradient[MOMENTS][MAX_PARAMETERS], w_gradient[MAX_PARAMETERS];
} Moments;

void laplace_moments(const Tabulated *table, double source, Moments *moments);

/* The Legendre potential where its slope is `source`. Its gradients are those at a fixed φ̄. */
void laplace_at(const Tabulated *table, double source, Local *U);

/* The slope at `phi`, or nan if the weight there would lie beyond the data. */
double laplace_source(const Tabulated *table, double phi);
