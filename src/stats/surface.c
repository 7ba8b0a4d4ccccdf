#include "stats/surface.h"

#include "sample/stream.h"
#include "stats/vector.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum {
    MOST_WEIGHTS = 512,
    MOST_ITERATIONS = 120, /* for each number of bends */
    PATIENCE = 15,         /* iterations that must gain 3 % between them */
    PROPOSALS = 60,        /* for each new bend */
    BLOCK = 32             /* rows of the Jacobian that are summed at once, in the cache */
};

static const size_t bend_counts[] = {0, 1, 2, 4, 7, 11, 16, 22, 30};

typedef struct {
    const pxc_surface_data *data;
    pxc_surface surface;
    double *z;    /* for each point: 1, then its standardised inputs */
    double *y;    /* standardised */
    double decay; /* the cost of a bend's squared weights, which keeps the surface smooth */
    bool uses_all;
    double *gram, *factors, *block, *trial, *step;
} fitting;

static size_t count_weights(size_t inputs, size_t bends)
{
    return (bends + 1) * (inputs + 1) + bends;
}

static size_t padded(size_t width)
{
    return (width / PXC_KERNEL_STRIDE + 1) * PXC_KERNEL_STRIDE;
}

/* The weighted error at a point and, unless slopes is NULL, its slope against each weight. */
static double error_at(const fitting *self, const double *weights, size_t point, double *slopes)
{
    const size_t size = self->surface.inputs + 1;
    const size_t heights = (self->surface.bends + 1) * size;
    const double *z = self->z + point * size;
    const double weight = self->data->weight[point];
    double value = pxc_dot(weights, z, size);
    for (size_t i = 0; slopes && i < size; i++)
        slopes[i] = weight * z[i];
    for (size_t bend = 0; bend < self->surface.bends; bend++) {
        const double u = pxc_dot(weights + (bend + 1) * size, z, size);
        const double bent = sqrt(1 + u * u);
        value += weights[heights + bend] * bent;
        if (!slopes)
            continue;
        const double slope = weight * weights[heights + bend] * u / bent;
        for (size_t i = 0; i < size; i++)
            slopes[(bend + 1) * size + i] = slope * z[i];
        slopes[heights + bend] = weight * bent;
    }
    return weight * (value - self->y[point]);
}

static bool is_fitted(const fitting *self, size_t point)
{
    return self->uses_all || !self->data->held_out[point];
}

static double cost_of(const fitting *self, const double *weights)
{
    const size_t flat = self->surface.inputs + 1;
    const size_t count = count_weights(self->surface.inputs, self->surface.bends);
    double cost = self->decay * pxc_dot(weights + flat, weights + flat, count - flat);
    for (size_t point = 0; point < self->data->count; point++) {
        const double error = is_fitted(self, point) ? error_at(self, weights, point, NULL) : 0;
        cost += error * error;
    }
    return cost;
}

static double rms_error(const fitting *self, bool held_out)
{
    double squares = 0;
    double count = 0;
    for (size_t point = 0; point < self->data->count; point++) {
        if (self->data->held_out[point] != held_out)
            continue;
        const double error = error_at(self, self->surface.weights, point, NULL);
        squares += error * error;
        count++;
    }
    return sqrt(squares / fmax(count, 1));
}

/* The errors ride along as one more column, so the gradient comes out as one more row. */
static void sum_normal_equations(const fitting *self, size_t count)
{
    const size_t width = padded(count);
    memset(self->gram, 0, width * width * sizeof(double));
    memset(self->block, 0, BLOCK * width * sizeof(double));
    size_t rows = 0;
    for (size_t point = 0; point < self->data->count; point++) {
        if (is_fitted(self, point)) {
            double *row = self->block + rows++ * width;
            row[count] = error_at(self, self->surface.weights, point, row);
        }
        if (rows == BLOCK || point + 1 == self->data->count) {
            self->data->kernels->add_gram(self->block, rows, width, self->gram);
            rows = 0;
        }
    }
    for (size_t i = self->surface.inputs + 1; i < count; i++) {
        self->gram[i * width + i] += self->decay;
        self->gram[count * width + i] += self->decay * self->surface.weights[i];
    }
}

/* Fills self->trial, and returns its cost. */
static double try_step(const fitting *self, size_t count, double damping)
{
    const size_t width = padded(count);
    gsl_matrix_view factors = gsl_matrix_view_array(self->factors, count, count);
    gsl_vector_view step = gsl_vector_view_array(self->step, count);
    for (size_t i = 0; i < count; i++) {
        memcpy(self->factors + i * count, self->gram + i * width, (i + 1) * sizeof(double));
        self->factors[i * count + i] += damping;
        self->step[i] = self->gram[count * width + i];
    }
    if (gsl_linalg_cholesky_decomp1(&factors.matrix) != 0 ||
        gsl_linalg_cholesky_svx(&factors.matrix, &step.vector) != 0)
        return INFINITY;
    for (size_t i = 0; i < count; i++)
        self->trial[i] = self->surface.weights[i] - self->step[i];
    return cost_of(self, self->trial);
}

/* Levenberg-Marquardt. GSL's spends nearly all its time in a scalar matrix product. */
static void descend(fitting *self, double damping)
{
    const size_t count = count_weights(self->surface.inputs, self->surface.bends);
    const atomic_bool *cancelled = self->data->cancelled;
    double cost = cost_of(self, self->surface.weights);
    double earlier = INFINITY;
    for (size_t iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        if (iteration % PATIENCE == 0) {
            if (cost > 0.97 * earlier || (cancelled && atomic_load(cancelled)))
                return;
            earlier = cost;
        }
        sum_normal_equations(self, count);
        double tried = 0;
        while (!((tried = try_step(self, count, damping)) < cost)) {
            damping *= 4;
            if (damping > 1e9)
                return;
        }
        cost = tried;
        damping = fmax(damping / 3, 1e-12);
        memcpy(self->surface.weights, self->trial, count * sizeof(double));
    }
}

/* A plane along the flat part or an earlier bend, since circuits bend where one sum of their inputs
 * passes a threshold, or else along one or two inputs. Its crease goes through a point. */
static void propose_bend(const fitting *self, const double *errors, pxc_stream *random,
                         double *plane)
{
    const size_t size = self->surface.inputs + 1;
    const size_t earlier = pxc_stream_bits(random) % (self->surface.bends + 1);
    memcpy(plane, self->surface.weights + earlier * size, size * sizeof(double));
    if (pxc_stream_bits(random) % 3 == 0) {
        memset(plane, 0, size * sizeof(double));
        for (size_t i = 0; i < 2; i++)
            plane[1 + pxc_stream_bits(random) % (size - 1)] = pxc_stream_normal(random);
    }
    const double length = sqrt(pxc_dot(plane + 1, plane + 1, size - 1));
    const double sharpness = 0.3 * pow(100, pxc_stream_uniform(random));
    for (size_t i = 1; i < size && length > 0; i++)
        plane[i] *= sharpness / length;
    size_t through = pxc_stream_bits(random) % self->data->count;
    for (size_t tries = pxc_stream_bits(random) % 30; tries > 0; tries--) {
        const size_t other = pxc_stream_bits(random) % self->data->count;
        through = fabs(errors[other]) > fabs(errors[through]) ? other : through;
    }
    plane[0] = -pxc_dot(plane + 1, self->z + through * size + 1, size - 1);
}

/* A plane's bend at each fitted point, weighted. */
static void fill_bend(const fitting *self, const double *plane, double *values)
{
    const size_t size = self->surface.inputs + 1;
    for (size_t point = 0; point < self->data->count; point++) {
        const double u = pxc_dot(plane, self->z + point * size, size);
        values[point] = is_fitted(self, point) ? self->data->weight[point] * sqrt(1 + u * u) : 0;
    }
}

/* Takes out of values what the first rows of an orthonormal basis explain. */
static void project_out(const double *basis, size_t rows, size_t count, double *values)
{
    for (const double *row = basis; row < basis + rows * count; row += count) {
        const double share = pxc_dot(row, values, count);
        for (size_t i = 0; i < count; i++)
            values[i] -= share * row[i];
    }
}

static void extend_basis(double *basis, size_t rows, size_t count)
{
    double *row = basis + rows * count;
    const double before = pxc_dot(row, row, count);
    project_out(basis, rows, count, row);
    const double after = pxc_dot(row, row, count);
    const double scale = after > 1e-20 * before ? 1 / sqrt(after) : 0;
    for (size_t i = 0; i < count; i++)
        row[i] *= scale;
}

/* Adds the proposal that best explains what the basis leaves of the errors. It has no height yet.
 */
static void add_bend(fitting *self, double *basis, const double *errors, pxc_stream *random)
{
    const size_t size = self->surface.inputs + 1;
    const size_t count = self->data->count;
    const size_t bends = self->surface.bends;
    double *values = basis + (size + bends) * count;
    double *plane = self->surface.weights + (bends + 1) * size;
    memmove(plane + size, plane, bends * sizeof(double));
    plane[size + bends] = 0;
    double best = -1;
    for (size_t i = 0; i < PROPOSALS; i++) {
        propose_bend(self, errors, random, self->trial);
        fill_bend(self, self->trial, values);
        extend_basis(basis, size + bends, count);
        const double gain = fabs(pxc_dot(values, errors, count));
        if (gain > best)
            memcpy(plane, self->trial, size * sizeof(double));
        best = fmax(best, gain);
    }
    self->surface.bends++;
}

static void add_bends(fitting *self, size_t wanted, pxc_stream *random)
{
    const size_t size = self->surface.inputs + 1;
    const size_t count = self->data->count;
    g_autofree double *basis = g_new0(double, (size + wanted) * count);
    g_autofree double *errors = g_new0(double, count);
    for (size_t point = 0; point < count; point++) {
        if (!is_fitted(self, point))
            continue;
        errors[point] = error_at(self, self->surface.weights, point, NULL);
        for (size_t i = 0; i < size; i++)
            basis[i * count + point] = self->data->weight[point] * self->z[point * size + i];
    }
    for (size_t row = 0; row < size + wanted; row++) {
        if (row == size + self->surface.bends)
            add_bend(self, basis, errors, random);
        if (row >= size)
            fill_bend(self, self->surface.weights + (row - size + 1) * size, basis + row * count);
        extend_basis(basis, row, count);
        project_out(basis + row * count, 1, count, errors);
    }
}

/* Returns the standard deviation, or 1 if there is none. */
static double spread_of(const double *values, size_t stride, size_t count, double *mean)
{
    *mean = gsl_stats_mean(values, stride, count);
    const double sigma = gsl_stats_sd_m(values, stride, count, *mean);
    return sigma > 1e-12 * fabs(*mean) ? sigma : 1;
}

static fitting begin(pxc_arena *arena, pxc_arena *scratch, const pxc_surface_data *data)
{
    const size_t size = data->inputs + 1;
    const size_t width = padded(MOST_WEIGHTS);
    const fitting self = {.data = data,
                          .surface = {.inputs = data->inputs,
                                      .centre = PXC_NEW(arena, double, size),
                                      .gain = PXC_NEW(arena, double, size),
                                      .weights = PXC_NEW(scratch, double, width)},
                          .z = PXC_NEW(scratch, double, size * data->count),
                          .y = PXC_NEW(scratch, double, data->count),
                          .gram = PXC_NEW(scratch, double, (width * width)),
                          .factors = PXC_NEW(scratch, double, (width * width)),
                          .block = PXC_NEW(scratch, double, (BLOCK * width)),
                          .trial = PXC_NEW(scratch, double, width),
                          .step = PXC_NEW(scratch, double, width)};
    for (size_t i = 0; i < data->inputs; i++)
        self.surface.gain[i] =
            1 / spread_of(data->x + i, data->inputs, data->count, &self.surface.centre[i]);
    for (size_t point = 0; point < data->count; point++) {
        self.z[point * size] = 1;
        for (size_t i = 0; i < data->inputs; i++)
            self.z[point * size + i + 1] =
                (data->x[point * data->inputs + i] - self.surface.centre[i]) * self.surface.gain[i];
    }
    return self;
}

/* Adds bends for as long as they help at the held-out points. Returns the error there. */
static double grow(fitting *self, double good_enough, double *best_weights)
{
    pxc_stream random = pxc_stream_new(0);
    double best = INFINITY;
    size_t best_bends = 0;
    size_t setbacks = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(bend_counts) && best > good_enough && setbacks < 2; i++) {
        const size_t count = count_weights(self->surface.inputs, bend_counts[i]);
        if (i && (!self->surface.inputs || count > MOST_WEIGHTS || 2 * count > self->data->count))
            break;
        add_bends(self, bend_counts[i], &random);
        descend(self, i ? 1 : 1e-9);
        const double fitted = rms_error(self, false);
        const double error = rms_error(self, true);
        self->decay = 1e-3 * fitted * fitted;
        setbacks = error < 0.85 * best || i < 4 ? 0 : setbacks + 1;
        if (error < best) {
            best = error;
            best_bends = self->surface.bends;
            memcpy(best_weights, self->surface.weights, count * sizeof(double));
        }
    }
    self->surface.bends = best_bends;
    self->surface.weights = best_weights;
    return best;
}

const pxc_surface *pxc_surface_fit(pxc_arena *arena, const pxc_surface_data *data,
                                   double *held_out_error)
{
    g_autoptr(pxc_arena) scratch = pxc_arena_new();
    fitting self = begin(arena, scratch, data);
    double mean = 0;
    const double sigma = spread_of(data->y, 1, data->count, &mean);
    for (size_t point = 0; point < data->count; point++)
        self.y[point] = (data->y[point] - mean) / sigma;
    double *weights = PXC_NEW(arena, double, MOST_WEIGHTS);
    *held_out_error = sigma * grow(&self, data->good_enough / sigma, weights);
    self.uses_all = true;
    descend(&self, 1e-3);

    const size_t size = data->inputs + 1;
    for (size_t i = 0; i < size; i++)
        weights[i] *= sigma;
    weights[0] += mean;
    for (size_t bend = 0; bend < self.surface.bends; bend++)
        weights[(self.surface.bends + 1) * size + bend] *= sigma;
    pxc_surface *surface = PXC_NEW(arena, pxc_surface, 1);
    *surface = self.surface;
    return surface;
}
