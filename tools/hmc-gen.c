#include "base/memory.h"
#include "sample/runs/generator.h"

int main(int argc, char **argv)
{
    GeneratorOptions options = {.updates = {&update_hmc}};
    CLEANUP(command_free)
    Command command = {
        .name = "hmc-gen",
        .summary = "generate configurations by Hybrid Monte Carlo",
        .description =
            "Writes a stream of configurations for each ensemble. The step and the length of "
            "a trajectory are tuned during thermalisation and then frozen. From lambda of "
            "about 10, or near the critical line, cluster-gen is much faster.",
        .example = "hmc-gen --m2 0.1 --lambda 0.1 -n 100000 | measure | average"};
    generator_options(&command, &options);
    option_multicanonical(&command, &options);
    return generator_main(&command, &options, argc, argv);
}
