/* Arrays and text on their way into a stream. */
#include <fcntl.h>
#include <unistd.h>

#include "convert/convert.h"
#include "fuzz.h"

static Ensemble ensemble_for(const Lattice *lattice, int components, const void *context)
{
    (void)context;
    return (Ensemble){.theory = {*lattice, .m2 = 1, 1, .components = components}};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Output output = {.descriptor = open("/dev/null", O_WRONLY)};
    for (Format format = FORMAT_NPY; format <= FORMAT_TEXT; format++) {
        const ShapeHints hints = {.size = format == FORMAT_TEXT ? (Lattice){2, {2, 2}, 4}
                                                                : (Lattice){0},
                                  .components = (int)(size % 3),
                                  .sample_axis = AXIS_AUTO,
                                  .component_axis = AXIS_AUTO};
        convert_import(
            &(Conversion){as_file(data, size), format, CONVENTION_FLOW, &output, .hints = hints},
            &(StreamHeader){.chains = 2}, ensemble_for, NULL);
    }
    close(output.descriptor);
    return 0;
}
