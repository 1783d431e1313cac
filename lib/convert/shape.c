#include "convert/shape.h"

#include <inttypes.h>
#include <math.h>

#include "base/memory.h"

/* With this many axes of samples at one end. Axes of length 1 among the others are channels. */
static bool read_as(const NpyHeader *array, int sample_axes, bool last, Shape *shape)
{
    const int first_sample = last ? array->axes - sample_axes : 0;
    CLEANUP(text_free) Text size = {0};
    for (int axis = 0; axis < array->axes; axis++)
        if ((axis < first_sample || axis >= first_sample + sample_axes) && array->shape[axis] != 1)
            text_printf(&size, size.length ? "x%" PRIu64 : "%" PRIu64, array->shape[axis]);
    if (array->axes <= sample_axes || npy_items(array) == 0)
        return false;
    *shape = (Shape){.chains = sample_axes == 2 ? array->shape[first_sample] : 1,
                     array->shape[first_sample + sample_axes - 1],
                     last};
    return !lattice_parse(text_string(&size), &shape->extents);
}

static bool has_size(const Shape *shape, const Lattice *size)
{
    return lattice_equal(&shape->extents, size) ||
           (shape->extents.dimensions == 1 && shape->extents.sites == size->sites);
}

static bool could_be_flattened(const Lattice *lattice)
{
    for (int dimensions = 2; dimensions <= 3 && lattice->dimensions == 1; dimensions++)
        if (pow(round(pow((double)lattice->sites, 1.0 / dimensions)), dimensions) ==
            (double)lattice->sites)
            return true;
    return false;
}

static Text describe(const NpyHeader *array)
{
    Text text = {0};
    for (int axis = 0; axis < array->axes; axis++)
        text_printf(&text, "%s%" PRIu64, axis ? ", " : "", array->shape[axis]);
    return text;
}

static void warn_of_rival(const char *array, const Shape *taken, const Shape *rival,
                          bool has_given_size)
{
    warning("the shape (%s) is ambiguous: it is read as %" PRIu64
            " configurations of %s, but could be of %s, with %s; %s settles it",
            array, taken->chains * taken->draws, lattice_name(&taken->extents).text,
            lattice_name(&rival->extents).text,
            rival->samples_last ? "the samples last" : "chains and draws first",
            has_given_size ? "--sample-axis" : "--size");
}

bool shape_find(const NpyHeader *array, const Lattice *size, SampleAxis axis, Shape *shape)
{
    Shape readings[4], plain; /* in the order of preference */
    int count = 0;
    for (int i = 0; i < LENGTH(readings); i++)
        count += (axis == SAMPLES_AUTO || i / 2 == (int)axis) &&
                 read_as(array, 1 + i % 2, i / 2, &readings[count]) &&
                 (!size->dimensions || has_size(&readings[count], size));
    CLEANUP(text_free) Text name = describe(array);
    if (count == 0 && size->dimensions && read_as(array, 1, axis == SAMPLES_LAST, &plain))
        return fail("the array holds a lattice of %s, and --size is %s; its shape is (%s)",
                    lattice_name(&plain.extents).text, lattice_name(size).text, name.data);
    if (count == 0)
        return fail("the shape must be (configurations, extents...), with 1 to 4 extents and at "
                    "most 2^30 sites");
    *shape = readings[0];
    for (const Shape *rival = readings + 1; rival < readings + count; rival++)
        if (size->dimensions
                ? rival->samples_last != shape->samples_last
                : lattice_is_cubic(&rival->extents) && !lattice_is_cubic(&shape->extents)) {
            warn_of_rival(name.data, shape, rival, size->dimensions);
            return true;
        }
    if (!size->dimensions && could_be_flattened(&shape->extents))
        warning("the shape (%s) is ambiguous: it is read as one dimension of %zu sites, but could "
                "be a flattened lattice; --size settles it",
                name.data, shape->extents.sites);
    return true;
}

bool shape_continue(const NpyHeader *array, const Shape *first, Shape *shape)
{
    for (int sample_axes = 1; sample_axes <= 2; sample_axes++)
        if (read_as(array, sample_axes, first->samples_last, shape) &&
            lattice_equal(&shape->extents, &first->extents) && shape->chains == first->chains)
            return true;
    return false;
}
