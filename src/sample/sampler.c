#include "sample/sampler.h"

#include "sample/sobol.h"

enum {
    REPLICATES = 8,
    LEAST_STRATA = 8, /* smaller hypercubes would gain next to nothing over random samples */
    SHUFFLE_ROUNDS = 8
};

/* Keyed by name, so that varying one more quantity leaves the draws of the others alone. */
static void draw_random(const pxc_design *design, size_t index, double *point)
{
    const pxc_stream sample = pxc_stream_at(design->stream, index);
    for (size_t i = 0; i < design->dimensions.count; i++) {
        pxc_stream stream = pxc_stream_named(sample, design->dimensions.at[i]);
        point[i] = pxc_stream_uniform(&stream);
    }
}

static size_t no_replicates(G_GNUC_UNUSED size_t samples)
{
    return 1;
}

/* Where a random permutation of count things puts one of them, without making the permutation: a
 * Feistel network, applied until it lands in range. */
static size_t shuffle(pxc_stream key, size_t position, size_t count)
{
    const unsigned half = (g_bit_storage(count - 1) + 1) / 2;
    const size_t mask = ((size_t)1 << half) - 1;
    do {
        for (size_t round = 0; round < SHUFFLE_ROUNDS; round++) {
            const size_t low = position & mask;
            const size_t noise = pxc_stream_at(key, low * SHUFFLE_ROUNDS + round).state;
            position = low << half | ((position >> half) + noise) % (mask + 1);
        }
    } while (position >= count);
    /* A random turn makes every place exactly as likely. */
    return (position + pxc_stream_bits(&key) % count) % count;
}

static size_t lhs_replicates(size_t samples)
{
    return samples / REPLICATES < LEAST_STRATA ? 1 : REPLICATES;
}

static void draw_lhs(const pxc_design *design, size_t index, double *point)
{
    draw_random(design, index, point);
    if (index >= design->samples)
        return;
    const size_t replicates = lhs_replicates(design->samples);
    const size_t replicate = index % replicates;
    const size_t strata = (design->samples - replicate + replicates - 1) / replicates;
    const pxc_stream keys = pxc_stream_at(pxc_stream_named(design->stream, "lhs"), replicate);
    for (size_t i = 0; i < design->dimensions.count; i++) {
        const size_t stratum =
            shuffle(pxc_stream_named(keys, design->dimensions.at[i]), index / replicates, strata);
        point[i] = MIN(((double)stratum + point[i]) / (double)strata, 1 - 0x1p-53);
    }
}

static size_t sobol_replicates(size_t samples)
{
    return samples > REPLICATES ? REPLICATES : 1;
}

static void draw_sobol(const pxc_design *design, size_t index, double *point)
{
    const pxc_stream scrambling =
        pxc_stream_at(pxc_stream_named(design->stream, "sobol"), index % REPLICATES);
    for (size_t i = 0; i < design->dimensions.count; i++)
        point[i] = pxc_sobol_coordinate(scrambling, i, (uint32_t)(index / REPLICATES));
}

const pxc_sampler_type pxc_sampler_random = {"random", draw_random, no_replicates, false};
const pxc_sampler_type pxc_sampler_lhs = {"lhs", draw_lhs, lhs_replicates, true};
const pxc_sampler_type pxc_sampler_sobol = {"sobol", draw_sobol, sobol_replicates, false};
const pxc_sampler_type pxc_sampler_importance = {"importance", draw_random, no_replicates, true};

static const pxc_sampler_type *const types[] = {&pxc_sampler_random, &pxc_sampler_lhs,
                                                &pxc_sampler_sobol, &pxc_sampler_importance};

const pxc_sampler_type *pxc_sampler_read(const pxc_node *node, pxc_error *error)
{
    const char *names[G_N_ELEMENTS(types)];
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        names[i] = types[i]->name;
    size_t type = 0;
    return pxc_node_choice(node, (pxc_names){names, G_N_ELEMENTS(names)}, &type, error)
               ? types[type]
               : NULL;
}
