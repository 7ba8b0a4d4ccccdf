/* The body of one pxc_kernels. kernels.c includes it once for each set of instructions, with NAMED,
 * TARGET, LANES (the type of a register) and ROOT defined. */

/* Four registers at a time hide the latency of each addition. */
#define FOUR_TIMES(...) _Pragma("GCC unroll 4") for (size_t k = 0; k < 4; k++)(__VA_ARGS__)
#define WIDTH (sizeof(LANES) / sizeof(double))

TARGET static inline LANES NAMED(load)(const double *from)
{
    LANES lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

TARGET static inline void NAMED(plane)(const double *plane, const LANES *z, size_t inputs,
                                       LANES *sum)
{
    FOUR_TIMES(sum[k] = (LANES){0} + plane[0]);
    for (size_t i = 0; i < inputs; i++)
        FOUR_TIMES(sum[k] += z[4 * i + k] * plane[i + 1]);
}

TARGET static void NAMED(evaluate)(const pxc_surface *surface, const double *const *inputs,
                                   size_t count, double *values)
{
    const size_t size = surface->inputs + 1;
    const double *heights = surface->weights + (surface->bends + 1) * size;
    for (size_t at = 0; at < count; at += 4 * WIDTH) {
        LANES z[4 * PXC_SURFACE_MAX_INPUTS];
        for (size_t i = 0; i < surface->inputs; i++)
            FOUR_TIMES(z[4 * i + k] =
                           (NAMED(load)(inputs[i] + at + k * WIDTH) - surface->centre[i]) *
                           surface->gain[i]);
        LANES sum[4];
        NAMED(plane)(surface->weights, z, surface->inputs, sum);
        for (size_t bend = 0; bend < surface->bends; bend++) {
            LANES u[4];
            NAMED(plane)(surface->weights + (bend + 1) * size, z, surface->inputs, u);
            FOUR_TIMES(sum[k] += ROOT(u[k] * u[k] + 1.0) * heights[bend]);
        }
        memcpy(values + at, sum, sizeof sum);
    }
}

TARGET static void NAMED(add_gram)(const double *rows, size_t count, size_t width, double *sums)
{
    for (size_t i = 0; i < width; i += 2) {
        for (size_t j = 0; j <= i + 1; j += 4 * WIDTH) {
            LANES upper[4];
            LANES lower[4];
            memcpy(upper, sums + i * width + j, sizeof upper);
            memcpy(lower, sums + (i + 1) * width + j, sizeof lower);
            for (const double *row = rows; row < rows + count * width; row += width) {
                FOUR_TIMES(upper[k] += NAMED(load)(row + j + k * WIDTH) * row[i]);
                FOUR_TIMES(lower[k] += NAMED(load)(row + j + k * WIDTH) * row[i + 1]);
            }
            memcpy(sums + i * width + j, upper, sizeof upper);
            memcpy(sums + (i + 1) * width + j, lower, sizeof lower);
        }
    }
}

#undef FOUR_TIMES
#undef WIDTH
#undef NAMED
#undef TARGET
#undef LANES
#undef ROOT
