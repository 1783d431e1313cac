/* The main program of every generator. */
#pragma once

#include "sample/runs/generator_options.h"

/* Parses the command line, writes the stream and returns the exit status. */
int generator_main(Command *command, GeneratorOptions *options, int argc, char **argv);
