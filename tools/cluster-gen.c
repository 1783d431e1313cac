#include "base/memory.h"
#include "sample/generator.h"

int main(int argc, char **argv)
{
    GeneratorOptions options = {.updates = {&update_cluster}};
    CLEANUP(command_free)
    Command command = {
        .name = "cluster-gen",
        .summary = "generate configurations with cluster flips, for strong coupling",
        .description =
            "Writes the same stream as hmc-gen. Each trajectory is a short one of Hybrid Monte "
            "Carlo, for the size of the field, and then a Swendsen-Wang update of its signs. "
            "In the broken phase it visits both wells.",
        .example = "cluster-gen --m2 -10.308 --lambda 100 -n 100000 | measure | average"};
    generator_options(&command, &options);
    option_multicanonical(&command, &options);
    return generator_main(&command, &options, argc, argv);
}
