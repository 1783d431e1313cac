/* The interface tension of each barrier in a table, as interface-tension writes it. */
#pragma once

#include "io/tables/table_reader.h"
#include "io/tables/table_writer.h"

bool tensions_write(TableReader *input, TableWriter *output);
