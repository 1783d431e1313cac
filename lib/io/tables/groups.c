#include "io/tables/groups.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/memory.h"

/* The slot that holds this key, or the free one that is to hold it. */
static size_t *slot_of(const Groups *groups, const char *key)
{
    uint64_t hash = 0;
    for (const char *c = key; *c; c++)
        hash = hash_add(hash, *c);
    size_t slot = hash % groups->slot_count;
    while (groups->slots[slot] && strcmp(groups->items[groups->slots[slot] - 1].key, key) != 0)
        slot = (slot + 1) % groups->slot_count;
    return &groups->slots[slot];
}

static void keep_slots_half_free(Groups *groups)
{
    if (2 * groups->count < groups->slot_count)
        return;
    free(groups->slots);
    groups->slot_count = 4 * groups->count + 4;
    groups->slots = allocate(groups->slot_count, sizeof *groups->slots);
    for (size_t i = 0; i < groups->count; i++)
        *slot_of(groups, groups->items[i].key) = i + 1;
}

size_t groups_add(Groups *groups, const RowLabels *labels, size_t member)
{
    CLEANUP(text_free) Text key = {0};
    labels_describe(labels, groups->roles, &key);
    keep_slots_half_free(groups);
    size_t *const slot = slot_of(groups, text_string(&key));
    if (!*slot) {
        groups->items = grow(groups->items, groups->count, sizeof *groups->items);
        groups->items[groups->count] = (Group){.key = copy_string(text_string(&key))};
        *slot = ++groups->count;
    }
    Group *const group = &groups->items[*slot - 1];
    labels_merge(&group->labels, labels);
    group->members = grow(group->members, group->count, sizeof *group->members);
    group->members[group->count++] = member;
    return *slot - 1;
}

void groups_free(Groups *groups)
{
    for (size_t i = 0; i < groups->count; i++) {
        free(groups->items[i].key);
        labels_free(&groups->items[i].labels);
        free(groups->items[i].members);
    }
    free(groups->items);
    free(groups->slots);
}
