#include "stats/r_hat.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Ranks are those of batch means, which bounds the cost of sorting. */
enum { MOST_BATCHES = 1024, FEWEST_BATCHES = 100, FEW_STRETCHES = 4, MANY_STRETCHES = 32 };

static const Agreement unjudged = {1, 1};

/* Fills `batches` and `ends`. A chain's last batch may be short, so all are scaled to one variance.
 */
static void make_batches(const Binned *binned, int feature, double *batches, size_t *ends)
{
    const double *const deviations = binned_deviations(binned, feature);
    const size_t width = (binned->bins + MOST_BATCHES - 1) / MOST_BATCHES;
    size_t count = 0, bin = 0;
    for (int chain = 0; chain < binned->chains.count; ends[chain++] = count)
        while (bin < binned->chains.ends[chain]) {
            double sum = 0, share = 0;
            for (size_t i = 0; i < width && bin < binned->chains.ends[chain]; i++, bin++) {
                sum += deviations[bin];
                share += binned->share[bin];
            }
            batches[count++] = share > 0 ? sum / sqrt(share) : 0;
        }
}

/* The Gaussian quantiles of the values' ranks; ties share one. Returns the median. */
static double rank_normalise(const double *values, size_t count, double *scores)
{
    SCOPED size_t *order = allocate(count, sizeof *order);
    gsl_sort_index(order, values, 1, count);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && values[order[end]] == values[order[first]];)
            end++;
        const double rank = (double)(first + end + 1) / 2;
        const double score = gsl_cdf_ugaussian_Pinv((rank - 0.375) / ((double)count + 0.25));
        for (size_t i = first; i < end; i++)
            scores[order[i]] = score;
    }
    return values[order[count / 2]];
}

/* An analysis of variance between parts, with the autocorrelation within them as its noise. */
static Agreement parts_agree(const double *scores, const Chains *chains, const int *part, int parts)
{
    const size_t count = chains_total(chains);
    SCOPED double *sum = allocate(2 * (size_t)parts + count, sizeof *sum);
    double *const size = sum + parts, *const within = size + parts, total = 0, between = 0;
    for (size_t i = 0; i < count; i++) {
        total += scores[i];
        sum[part[i]] += scores[i];
        size[part[i]]++;
    }
    for (size_t i = 0; i < count; i++) {
        within[i] = scores[i] - sum[part[i]] / size[part[i]];
        between += pow(sum[part[i]] / size[part[i]] - total / (double)count, 2);
    }
    const SumVariance noise = autocorrelation_sum(within, chains);
    const double independent = (double)count / (2.0 * (double)noise.window + 1);
    if (independent < 2 * parts || !(between > 0))
        return unjudged;
    /* Taking out the parts' means takes some of the noise with it. */
    const double ratio =
        between / (parts - 1) * (double)count * (1 - parts / independent) / noise.variance;
    return (Agreement){sqrt(1 + between / dot_product(within, within, count)),
                       isnan(ratio) ? 0 : gsl_cdf_fdist_Q(ratio, parts - 1, independent - parts)};
}

/* Cuts each chain into stretches, which are parts of their own, or pooled over the chains. */
static void compare_stretches(const double *scores, const Chains *chains, int stretches,
                              bool pooled, Agreement *worst)
{
    SCOPED int *part = allocate(chains_total(chains), sizeof *part);
    size_t start = 0;
    for (int chain = 0; chain < chains->count; start = chains->ends[chain++])
        for (size_t i = start; i < chains->ends[chain]; i++)
            part[i] = (pooled ? 0 : chain * stretches) +
                      (int)((size_t)stretches * (i - start) / (chains->ends[chain] - start));
    const Agreement found =
        parts_agree(scores, chains, part, stretches * (pooled ? 1 : chains->count));
    if (found.probability < worst->probability)
        *worst = found;
}

static void compare_parts(const double *scores, const Chains *chains, Mixing *worst)
{
    compare_stretches(scores, chains, 2, false, chains->count > 1 ? &worst->chains : &worst->times);
    compare_stretches(scores, chains, FEW_STRETCHES, true, &worst->times);
    compare_stretches(scores, chains, MANY_STRETCHES, true, &worst->times);
}

Mixing r_hat_mixing(const Binned *binned, int feature)
{
    Mixing worst = {unjudged, unjudged};
    SCOPED size_t *ends = allocate((size_t)binned->chains.count, sizeof *ends);
    SCOPED double *batches = allocate(binned->bins, sizeof *batches);
    make_batches(binned, feature, batches, ends);
    const Chains chains = {binned->chains.count, ends};
    const size_t count = chains_total(&chains);
    if (count < FEWEST_BATCHES)
        return worst;
    SCOPED double *scores = allocate(count, sizeof *scores);
    const double median = rank_normalise(batches, count, scores);
    compare_parts(scores, &chains, &worst);
    for (size_t i = 0; i < count; i++)
        batches[i] = fabs(batches[i] - median);
    rank_normalise(batches, count, scores);
    compare_parts(scores, &chains, &worst);
    return worst;
}
