#include "stats/kernels.h"

#include <math.h>
#include <string.h>

#define NAMED(name) name##_portable
#define TARGET
#define LANES double
#define ROOT sqrt
#include "stats/kernel_loops.h"

static bool always(void)
{
    return true;
}

static const pxc_kernels portable = {"portable", always, evaluate_portable, add_gram_portable};

#ifdef __x86_64__
#include <immintrin.h>

#define NAMED(name) name##_avx
#define TARGET __attribute__((target("avx")))
#define LANES __m256d
#define ROOT _mm256_sqrt_pd
#include "stats/kernel_loops.h"

#define NAMED(name) name##_avx512
#define TARGET __attribute__((target("avx512f")))
#define LANES __m512d
#define ROOT _mm512_sqrt_pd
#include "stats/kernel_loops.h"

static bool has_avx(void)
{
    return __builtin_cpu_supports("avx");
}

static bool has_avx512(void)
{
    return __builtin_cpu_supports("avx512f");
}

static const pxc_kernels avx = {"avx", has_avx, evaluate_avx, add_gram_avx};
static const pxc_kernels avx512 = {"avx512", has_avx512, evaluate_avx512, add_gram_avx512};

const pxc_kernels *const pxc_kernel_sets[] = {&portable, &avx, &avx512, NULL};
#else
const pxc_kernels *const pxc_kernel_sets[] = {&portable, NULL};
#endif

const pxc_kernels *pxc_kernels_best(void)
{
    const pxc_kernels *best = &portable;
    for (const pxc_kernels *const *set = pxc_kernel_sets; *set; set++)
        best = (*set)->is_supported() ? *set : best;
    return best;
}
