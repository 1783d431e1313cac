/* Arrays and text on their way into a stream. */
#include <fcntl.h>
#include <unistd.h>

#include "convert/convert.h"
#include "fuzz.h"

static Ensemble ensemble_for(const Lattice *lattice, const void *context)
{
    (void)context;
    return (Ensemble){.theory = {*lattice, .m2 = 1, 1}};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Output output = {.descriptor = open("/dev/null", O_WRONLY)};
    for (Format format = FORMAT_NPY; format <= FORMAT_TEXT; format++) {
        const Lattice lattice = format == FORMAT_TEXT ? (Lattice){2, {2, 2}, 4} : (Lattice){0};
        convert_import(&(Conversion){as_file(data, size), format, CONVENTION_FLOW, &output,
                                     .sample_axis = SAMPLES_AUTO},
                       lattice, &(StreamHeader){.chains = 2}, ensemble_for, NULL);
    }
    close(output.descriptor);
    return 0;
}
