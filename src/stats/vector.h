/* Sums over two arrays. Each adds in order, as a BLAS need not, so results are the same everywhere.
 */
#pragma once

#include <stddef.h>

static inline double pxc_dot(const double *one, const double *other, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += one[i] * other[i];
    return sum;
}

static inline double pxc_squared_distance(const double *one, const double *other, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (one[i] - other[i]) * (one[i] - other[i]);
    return sum;
}
