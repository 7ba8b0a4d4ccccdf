/* Times a panel's inner loops with each set of instructions that this processor has, beside the
 * portable one, on a surface as large as the 4K panel's. Fails if any gives other bits. */
#include "stats/kernels.h"
#include "base/arena.h"
#include "sample/stream.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    INPUTS = 12,
    BENDS = 22,
    POINTS = 128,
    WIDTH = 352, /* the weights, padded */
    ROWS = 32,
    EVALUATIONS = 40000,
    PRODUCTS = 1500
};

static double *normals(pxc_arena *arena, size_t count)
{
    pxc_stream random = pxc_stream_new(count);
    double *values = PXC_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = pxc_stream_normal(&random);
    return values;
}

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

typedef struct {
    double evaluating, fitting; /* nanoseconds for each point */
    double values[POINTS];
    double last_sums[WIDTH];
} timing;

static timing time_kernels(const pxc_kernels *kernels)
{
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    const pxc_surface surface = {INPUTS, BENDS, normals(arena, INPUTS), normals(arena, INPUTS + 1),
                                 normals(arena, WIDTH)};
    const double *inputs[INPUTS];
    for (size_t i = 0; i < INPUTS; i++)
        inputs[i] = normals(arena, POINTS + i);
    const double *rows = normals(arena, (size_t)ROWS * WIDTH);
    double *sums = PXC_NEW(arena, double, (size_t)WIDTH *WIDTH);
    timing result;
    const double start = cpu_seconds();
    for (size_t i = 0; i < EVALUATIONS; i++)
        kernels->evaluate(&surface, inputs, POINTS, result.values);
    const double middle = cpu_seconds();
    for (size_t i = 0; i < PRODUCTS; i++)
        kernels->add_gram(rows, ROWS, WIDTH, sums);
    result.evaluating = 1e9 * (middle - start) / EVALUATIONS / POINTS;
    result.fitting = 1e9 * (cpu_seconds() - middle) / PRODUCTS / ROWS;
    memcpy(result.last_sums, sums + (size_t)(WIDTH - 1) * WIDTH, sizeof result.last_sums);
    return result;
}

static bool are_equal(const double *a, const double *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

int main(void)
{
    printf("A surface of %d inputs and %d bends, in ns of CPU time for each point\n", INPUTS,
           BENDS);
    printf("%-12s %9s %9s %9s %9s  %s\n", "instructions", "evaluate", "speed-up", "fit", "speed-up",
           "results");
    const timing portable = time_kernels(pxc_kernel_sets[0]);
    bool all_same = true;
    for (const pxc_kernels *const *set = pxc_kernel_sets; *set; set++) {
        if (!(*set)->is_supported())
            continue;
        const timing own = set == pxc_kernel_sets ? portable : time_kernels(*set);
        const bool same = are_equal(own.values, portable.values, POINTS) &&
                          are_equal(own.last_sums, portable.last_sums, WIDTH);
        printf("%-12s %9.1f %9.1f %9.0f %9.1f  %s\n", (*set)->name, own.evaluating,
               portable.evaluating / own.evaluating, own.fitting, portable.fitting / own.fitting,
               same ? "same" : "DIFFERENT");
        all_same &= same;
    }
    return !all_same;
}
