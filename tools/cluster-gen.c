#include "base/memory.h"
#include "sample/runs/generator.h"

int main(int argc, char **argv)
{
    GeneratorOptions options = {.updates = {&update_cluster}};
    CLEANUP(command_free)
    Command command = {
        .name = "cluster-gen",
        .summary = "generate configurations with cluster flips, for strong coupling",
        .description = "Writes the same stream as hmc-gen. Each trajectory moves the size of the "
                       "field, by a short one of Hybrid Monte "
                       "Carlo, by over-relaxation or by multigrid, whichever is cheapest, and then "
                       "flips Swendsen-Wang clusters of its signs. "
                       "In the broken phase it visits both wells. A long run is fastest with a "
                       "multiple of 8 chains.",
        .example = "cluster-gen --m2 -10.308 --lambda 100 -n 100000 | measure | average"};
    generator_options(&command, &options);
    option_multicanonical(&command, &options);
    return generator_main(&command, &options, argc, argv);
}
