/* The one way to group rows: by their labels, in the order in which the groups first appear. */
#pragma once

#include "io/tables/row_labels.h"

typedef struct {
    char *key;        /* from labels_describe */
    RowLabels labels; /* of all its members, merged */
    size_t *members;
    size_t count;
} Group;

/* Set `roles`, and zero the rest. */
typedef struct {
    Role roles; /* of the labels that tell the groups apart */
    Group *items;
    size_t count;
    size_t *slots; /* a hash table of the items' numbers, from 1 */
    size_t slot_count;
} Groups;

/* Adds a member, which is any number of the caller's, and returns the index of its group. */
size_t groups_add(Groups *groups, const RowLabels *labels, size_t member);
void groups_free(Groups *groups);
