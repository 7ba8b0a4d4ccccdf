#include "sample/sampler.h"

/* Keyed by name, so that varying one more quantity leaves the draws of the others alone. */
static void draw_random(const pxc_design *design, size_t index, double *point)
{
    const pxc_stream sample = pxc_stream_at(design->stream, index);
    for (size_t i = 0; i < design->dimensions.count; i++) {
        pxc_stream stream = pxc_stream_named(sample, design->dimensions.at[i]);
        point[i] = pxc_stream_uniform(&stream);
    }
}

static const pxc_sampler_type pxc_sampler_random = {.name = "random", .draw = draw_random};

static const pxc_sampler_type *const types[] = {&pxc_sampler_random};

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
