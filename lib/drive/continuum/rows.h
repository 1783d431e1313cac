/* The tables of continuum-ep, all in physical units. */
#pragma once

#include "drive/continuum/vacua.h"
#include "io/tables/table_writer.h"

bool continuum_write_row(TableWriter *table, const AtMinimum *minimum);
bool continuum_write_vacua(TableWriter *table, const Vacua *vacua);
bool continuum_write_curve(TableWriter *table, const Curve *curve);
bool continuum_write_loops(TableWriter *table, const Continuum *theory, int loops);
