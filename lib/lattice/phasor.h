/* exp(2πi step / extent), with the same bits on every machine. */
#pragma once

typedef struct {
    double cosine, sine;
} Phasor;

/* `step` is not negative. */
Phasor lattice_phasor(int step, int extent);
