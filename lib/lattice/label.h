/* How messages name a theory or an ensemble: in the convention in which the user gave it. */
#pragma once

#include "lattice/ensemble.h"

/* "20x20 m2=0.1 lambda=0.1", or "the input" if nothing is known. */
typedef struct {
    char text[256];
} Label;

/* Appends a name and its value, unless that is nan. */
void label_add(Label *label, const char *name, const char *separator, double value);

Label theory_label(const Theory *theory);
Label ensemble_label(const Ensemble *ensemble);
