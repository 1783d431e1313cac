#include "base/memory.h"
#include "sample/runs/generator.h"

int main(int argc, char **argv)
{
    GeneratorOptions options = {.updates = {NULL, &update_hmc, &update_pair, &update_geometric}};
    CLEANUP(command_free)
    Command command = {
        .name = "constrain-gen",
        .summary = "generate configurations with the mean field held fixed",
        .description =
            "Writes a stream of configurations for each value of phibar, for the constraint "
            "potential. With --update pair a trajectory is one sweep, and --step is the "
            "largest change at a site.",
        .example = "constrain-gen --m2 0.1 --lambda 0.1 --phibar 0:1.2:0.1 | measure | average |\n"
                   "    fit-ep --method cep2"};
    option_parameter(&command, &options.theory, PARAMETER_CONSTRAINT);
    option_choice(&command, "update auto|hmc|pair|geometric", &options.update,
                  "Hybrid Monte Carlo without the zero mode; the paper's two-site Metropolis "
                  "update; or HMC with clusters and flips of the signs. auto takes the last at "
                  "strong coupling, and otherwise the first (auto)");
    generator_options(&command, &options);
    return generator_main(&command, &options, argc, argv);
}
