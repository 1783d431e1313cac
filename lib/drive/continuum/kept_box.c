#include "drive/continuum/kept_box.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"

static Text path_of(const Ladder *ladder)
{
    const Engine *const engine = ladder->job->engine;
    const Continuum *const theory = &ladder->scales->centred;
    Text path = {0};
    text_printf(&path, "%s/d%d", engine->folder, theory->dimensions);
    if (theory->other_components > 0)
        text_printf(&path, "_O%d", theory->other_components + 1);
    if (theory->temperature > 0)
        text_printf(&path, "_T%.10g", theory->temperature);
    if (ladder->job->is_of_well)
        text_printf(&path, ladder->scales->start != 0 ? "_false" : "_true");
    if (grid_is_constrained(&ladder->grid))
        text_printf(&path, "_constrained");
    text_printf(&path, "_%.10g_%.10g_%.10g_%.10g_%s_seed%" PRIu64 "_length.txt", theory->m2,
                theory->lambda, theory->source, theory->scale,
                grid_is_curve(&ladder->grid) ? "curve" : quantity_name(ladder->job->aim),
                engine->seed);
    return path;
}

double kept_box_length(const Ladder *ladder)
{
    if (!ladder->job->engine->folder)
        return 0;
    CLEANUP(text_free) Text path = path_of(ladder);
    FILE *const file = fopen(path.data, "re");
    if (!file)
        return 0;
    char line[NUMBER_SIZE], *rest = fgets(line, sizeof line, file);
    fclose(file);
    double length;
    return rest && number_parse(strsep(&rest, "\n"), &length) && length > 0 ? length : 0;
}

bool kept_box_store(const Ladder *ladder)
{
    if (!ladder->job->engine->folder)
        return true;
    CLEANUP(text_free) Text path = path_of(ladder);
    FILE *const file = fopen(path.data, "we");
    if (file)
        fprintf(file, "%s\n", number_name(ladder->length).text);
    return (file && fclose(file) == 0) || fail("%s: %s", path.data, strerror(errno));
}
