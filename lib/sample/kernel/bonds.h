/* Swendsen-Wang clusters of the signs of φ, at fixed |φ|. */
#pragma once

#include "sample/kernel/block.h"

/* `parent` is a forest over the sites, in which no parent comes after its child. */
static inline uint32_t find_root(uint32_t *parent, uint32_t site)
{
    uint32_t root = parent[parent[parent[site]]];
    while (parent[root] != root)
        root = parent[root] = parent[parent[root]];
    return parent[site] = root;
}

static inline void join_sites(uint32_t *parent, uint32_t first, uint32_t second)
{
    const uint32_t a = find_root(parent, first), b = find_root(parent, second);
    parent[a > b ? a : b] = a > b ? b : a;
}

/* Draws the bonds of one component in all the block's chains, into its first work array. */
void bonds_draw(Block *block, int component);

/* The forest of one chain's clusters, which takes the first half of the second work array. */
uint32_t *bonds_label(const Block *block, int lane);
