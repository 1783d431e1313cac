#include "convert/shape.h"

#include <inttypes.h>
#include <math.h>

#include "base/memory.h"

/* Takes the components out of a sample's axes: as an axis of their own, or out of a flat one. */
static bool remove_components(Shape *shape, uint64_t **lengths, int *count)
{
    const uint64_t components = (uint64_t)shape->components;
    shape->is_flat = *count == 1 && **lengths % components == 0;
    if (shape->is_flat) {
        **lengths /= components;
        return true;
    }
    if (*count < 2 || (*lengths)[shape->components_last ? *count - 1 : 0] != components)
        return false;
    *lengths += !shape->components_last;
    --*count;
    return true;
}

/* Completes a shape that has its components and its two orders, with this many axes of samples at
 * one end. Axes of length 1 among the others are channels. */
static bool read_as(const NpyHeader *array, int sample_axes, Shape *shape)
{
    if (array->axes <= sample_axes || npy_items(array) == 0)
        return false;
    const int first_sample = shape->samples_last ? array->axes - sample_axes : 0;
    uint64_t all[MAX_NPY_AXES], *lengths = all;
    int count = 0;
    for (int axis = 0; axis < array->axes; axis++)
        if ((axis < first_sample || axis >= first_sample + sample_axes) && array->shape[axis] != 1)
            all[count++] = array->shape[axis];
    if (shape->components > 1 && !array->is_complex && !remove_components(shape, &lengths, &count))
        return false;
    CLEANUP(text_free) Text size = {0};
    for (int axis = 0; axis < count; axis++)
        text_printf(&size, axis ? "x%" PRIu64 : "%" PRIu64, lengths[axis]);
    shape->chains = sample_axes == 2 ? array->shape[first_sample] : 1;
    shape->draws = array->shape[first_sample + sample_axes - 1];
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
            " configurations of %s, but could be of %s, with %s; %s settles it%s",
            array, taken->chains * taken->draws, lattice_name(&taken->extents).text,
            lattice_name(&rival->extents).text,
            rival->samples_last ? "the samples last" : "chains and draws first",
            has_given_size ? "--sample-axis" : "--size",
            taken->components == 1 ? ", or --components for a vector field" : "");
}

enum { MOST_READINGS = 8 };

static bool is_allowed(AxisPlace place, bool is_last)
{
    return place == AXIS_AUTO || (place == AXIS_LAST) == is_last;
}

/* In the order of preference. Returns their number. */
static int list_readings(const NpyHeader *array, const ShapeHints *hints,
                         Shape readings[MOST_READINGS])
{
    const int components = array->is_complex ? 2 : (int)fmax(1, hints->components);
    const AxisPlace component_axis =
        components == 1 || array->is_complex ? AXIS_FIRST : hints->component_axis;
    int count = 0;
    for (int i = 0; i < MOST_READINGS; i++) {
        Shape *const shape = &readings[count];
        *shape = (Shape){.samples_last = i / 4, .components = components, .components_last = i % 2};
        count += is_allowed(hints->sample_axis, shape->samples_last) &&
                 is_allowed(component_axis, shape->components_last) &&
                 read_as(array, 1 + i / 2 % 2, shape) &&
                 (!hints->size.dimensions || has_size(shape, &hints->size));
    }
    return count;
}

static bool refuse_shape(const NpyHeader *array, const ShapeHints *hints, const char *name)
{
    ShapeHints without_size = *hints;
    without_size.size = (Lattice){0};
    Shape plain[MOST_READINGS];
    if (hints->size.dimensions && list_readings(array, &without_size, plain) > 0)
        return fail("the array holds a lattice of %s, and --size is %s; its shape is (%s)",
                    lattice_name(&plain->extents).text, lattice_name(&hints->size).text, name);
    if (hints->components > 1 && !array->is_complex && hints->component_axis != AXIS_AUTO)
        return fail(
            "the shape is (%s), and has no axis of %d components where --component-axis says", name,
            hints->components);
    if (hints->components > 1 && !array->is_complex)
        return fail(
            "the shape is (%s), and must be (configurations, %d, extents...) or (configurations, "
            "extents..., %d), with 1 to 4 extents",
            name, hints->components, hints->components);
    return fail("the shape must be (configurations, extents...), with 1 to 4 extents and at "
                "most 2^30 sites");
}

bool shape_find(const NpyHeader *array, const ShapeHints *hints, Shape *shape)
{
    if (array->is_complex && hints->components && hints->components != 2)
        return fail("a complex array has two components, and --components is %d",
                    hints->components);
    const Lattice *const size = &hints->size;
    Shape readings[MOST_READINGS];
    const int count = list_readings(array, hints, readings);
    CLEANUP(text_free) Text name = describe(array);
    if (count == 0)
        return refuse_shape(array, hints, name.data);
    *shape = readings[0];
    if (count > 1 && readings[1].components_last && !shape->components_last &&
        readings[1].draws == shape->draws)
        warning(
            "the shape (%s) is ambiguous: the components are read as the first axis of a sample, "
            "but could be the last; --component-axis settles it",
            name.data);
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
    *shape = *first;
    for (int sample_axes = 1; sample_axes <= 2; sample_axes++)
        if (read_as(array, sample_axes, shape) && lattice_equal(&shape->extents, &first->extents) &&
            shape->chains == first->chains)
            return true;
    return false;
}
