#include "stats/mixture.h"

#include "stats/vector.h"

#include <math.h>

static double total_share(const pxc_mixture *self)
{
    double total = 0;
    PXC_EACH (cloud, self->clouds)
        total += cloud->share;
    return total;
}

void pxc_cloud_draw(const pxc_cloud *cloud, size_t dimensions, pxc_stream *stream, double *point)
{
    for (size_t i = 0; i < dimensions; i++)
        point[i] = cloud->centre[i] + cloud->scale * pxc_stream_normal(stream);
}

void pxc_mixture_draw(const pxc_mixture *self, pxc_stream *stream, double *point)
{
    double rest = pxc_stream_uniform(stream) * total_share(self);
    size_t chosen = 0;
    while (chosen + 1 < self->clouds.count && (rest -= self->clouds.at[chosen].share) > 0)
        chosen++;
    pxc_cloud_draw(&self->clouds.at[chosen], self->dimensions, stream, point);
}

double pxc_mixture_weight(const pxc_mixture *self, const double *point, double *parts)
{
    g_autofree double *logs = g_new(double, self->clouds.count);
    double highest = -INFINITY;
    for (size_t i = 0; i < self->clouds.count; i++) {
        const pxc_cloud *cloud = &self->clouds.at[i];
        logs[i] = log(cloud->share) - (double)self->dimensions * log(cloud->scale) -
                  pxc_squared_distance(point, cloud->centre, self->dimensions) /
                      (2 * cloud->scale * cloud->scale);
        highest = fmax(highest, logs[i]);
    }
    double sum = 0;
    for (size_t i = 0; i < self->clouds.count; i++)
        sum += exp(logs[i] - highest);
    for (size_t i = 0; parts && i < self->clouds.count; i++)
        parts[i] = exp(logs[i] - highest) / sum;
    return exp(-pxc_dot(point, point, self->dimensions) / 2 - highest) * total_share(self) / sum;
}
