/* Knuth's multiplicative hash, for finding rows or fields that occur twice. */
#pragma once

#include <stdint.h>
#include <string.h>

#define HASH_MULTIPLIER UINT64_C(0x9e3779b97f4a7c15)

static inline uint64_t hash_add(uint64_t hash, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits ^ bits >> 32) * HASH_MULTIPLIER;
    return hash ^ hash >> 32;
}
