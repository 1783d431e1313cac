#pragma once

#include <stddef.h>
#include <stdint.h>

#include "io/command/options.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The bytes as a file, until the next call. */
FileList as_file(const uint8_t *data, size_t size);
