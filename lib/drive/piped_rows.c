#include "drive/piped_rows.h"

#include <poll.h>

#include "analysis/identities.h"
#include "base/memory.h"
#include "drive/shell.h"

static bool read_all(FILE *pipe, SampleSet *set)
{
    CLEANUP(text_free) Text path = {0};
    text_printf(&path, "/dev/fd/%d", fileno(pipe));
    CLEANUP(table_reader_close) TableReader table;
    table_reader_open(&table, (FileList){&path.data, 1}, NULL);
    return samples_read(&table, 0, set);
}

bool piped_rows_read(const char *command, SampleSet *set)
{
    *set = (SampleSet){0};
    FILE *const pipe = shell_open(command, "r");
    if (!pipe)
        return false;
    /* A pipe that wrote nothing has said why. */
    struct pollfd first = {fileno(pipe), POLLIN, 0};
    const bool is_empty = poll(&first, 1, -1) > 0 && !(first.revents & POLLIN);
    const bool read = !is_empty && read_all(pipe, set);
    return shell_close(pipe, command) && (read || is_empty) &&
           ((set->count == 1 && identities_are_measured(set->items)) ||
            fail("there must be one ensemble in the output of %s", command));
}
