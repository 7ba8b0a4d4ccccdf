#include "stats/importance.h"

#include "stats/boundary.h"
#include "stats/mixture.h"
#include "stats/vector.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

enum {
    MOST_PLANNED = 40000, /* with more samples than this, only the last stage grows */
    MOST_MOVES = 5,
    MOST_FUTILE_STARTS = 8,
    MOST_GUARDED_DIMENSIONS = 8, /* beyond it, scattered samples would not show up a missed way */
    LEAST_ROUNDS = 5,
    POLISHING_STEPS = 3
};

/* Of the samples. */
static const double plain_share = 0.1;
static const double scattered_share = 0.1;
static const double search_share = 0.35;

/* In sigmas. A limit 5.3 sigmas out is broken by one scattered sample in 60. */
static const double scatter = 2.5;
static const double farthest = 8;
static const double same_place = 1;
static const double no_match_beyond = 2; /* a way this much farther than the nearest adds nothing */

/* A way to fail: the likeliest point at which a limit is broken, among those around it. */
typedef struct {
    size_t limit;
    double *centre;
    double distance; /* from the origin */
    size_t moves;    /* 0 while it stands on the sample that it started from */
    bool visited;    /* in this round */
    bool settled, dropped;
} way;

struct pxc_importance {
    pxc_arena *arena;
    size_t dimensions, limits, samples;
    pxc_importance_stage stage;
    size_t search_end, cloud_size, round_size;
    double *origin;
    double *points, *excess; /* for each sample before the last stage */
    bool *started_from;      /* likewise */
    size_t starts, futile_starts;
    bool cut_short;
    PXC_LIST(way) ways;
    pxc_mixture current; /* of this stage */
    pxc_mixture so_far;  /* of all stages, each cloud's share being its count of samples */
};

static const double *point_of(const pxc_importance *self, size_t index)
{
    return self->points + index * self->dimensions;
}

static double excess_of(const pxc_importance *self, size_t index, size_t limit)
{
    return self->excess[index * self->limits + limit];
}

static double length_of(const pxc_importance *self, const double *point)
{
    return sqrt(pxc_dot(point, point, self->dimensions));
}

static double *copy_of(const pxc_importance *self, const double *point)
{
    return memcpy(PXC_NEW(self->arena, double, self->dimensions), point,
                  self->dimensions * sizeof *point);
}

static void add_cloud(pxc_importance *self, const double *centre, double scale, size_t samples)
{
    const pxc_cloud cloud = {copy_of(self, centre), scale, (double)samples};
    PXC_PUSH(self->arena, self->current.clouds, cloud);
    PXC_PUSH(self->arena, self->so_far.clouds, cloud);
    self->stage.end += samples;
}

pxc_importance *pxc_importance_new(pxc_arena *arena, size_t dimensions, size_t limits,
                                   size_t samples)
{
    const double planned = (double)MIN(samples, MOST_PLANNED);
    const size_t search_end = (size_t)(planned * (plain_share + scattered_share + search_share));
    const size_t round_size = (size_t)(planned * search_share / LEAST_ROUNDS);
    pxc_importance *self = PXC_NEW(arena, pxc_importance, 1);
    *self = (pxc_importance){
        .arena = arena,
        .dimensions = dimensions,
        .limits = limits,
        .samples = samples,
        .search_end = search_end,
        .round_size = round_size,
        .cloud_size = MIN(MAX(3 * dimensions / 2 + 25, MIN(round_size / 10, 50)), round_size),
        .origin = PXC_NEW(arena, double, dimensions),
        .points = PXC_NEW(arena, double, search_end *dimensions),
        .excess = PXC_NEW(arena, double, search_end *limits),
        .started_from = PXC_NEW(arena, bool, search_end),
        .current = {.dimensions = dimensions},
        .so_far = {.dimensions = dimensions}};
    add_cloud(self, self->origin, 1, (size_t)(planned * plain_share));
    return self;
}

pxc_importance_stage pxc_importance_current(const pxc_importance *self)
{
    return self->stage;
}

double pxc_importance_draw(const pxc_importance *self, size_t index, pxc_stream stream,
                           double *point)
{
    if (self->stage.kind == PXC_IMPORTANCE_WEIGHTED) {
        pxc_mixture_draw(&self->current, &stream, point);
        /* Never 0, which marks the search. */
        return fmax(pxc_mixture_weight(&self->current, point, NULL), DBL_MIN);
    }
    pxc_cloud_draw(&self->current.clouds.at[index % self->current.clouds.count], self->dimensions,
                   &stream, point);
    return self->stage.kind == PXC_IMPORTANCE_PLAIN ? NAN : 0;
}

void pxc_importance_record(pxc_importance *self, size_t index, const double *point,
                           const double *excess)
{
    if (self->stage.kind == PXC_IMPORTANCE_WEIGHTED)
        return;
    memcpy(self->points + index * self->dimensions, point, self->dimensions * sizeof *point);
    memcpy(self->excess + index * self->limits, excess, self->limits * sizeof *excess);
}

static pxc_probes probes_around(const pxc_importance *self, const way *which, pxc_arena *arena)
{
    const double dimensions = (double)self->dimensions;
    const double reach = dimensions + 3 * sqrt(2 * dimensions) + 2;
    pxc_probes probes = {0};
    for (size_t i = 0; i < self->stage.end; i++) {
        const pxc_probe probe = {point_of(self, i), excess_of(self, i, which->limit)};
        if (isfinite(probe.excess) &&
            pxc_squared_distance(probe.point, which->centre, self->dimensions) < reach)
            PXC_PUSH(arena, probes, probe);
    }
    return probes;
}

/* For a measure that gives no direction: the failing probe nearest the origin. */
static bool find_nearest_failure(const pxc_importance *self, pxc_probes probes, double *nearest)
{
    const double *best = NULL;
    PXC_EACH (probe, probes)
        if (probe->excess > 0 && (!best || length_of(self, probe->point) < length_of(self, best)))
            best = probe->point;
    if (best)
        memcpy(nearest, best, self->dimensions * sizeof *best);
    return best != NULL;
}

static void move(pxc_importance *self, way *which)
{
    g_autoptr(pxc_arena) scratch = pxc_arena_new();
    const pxc_probes probes = probes_around(self, which, scratch);
    double *target = PXC_NEW(scratch, double, self->dimensions);
    const bool aimed = pxc_boundary_find(probes, self->dimensions, target);
    which->dropped = !aimed && !find_nearest_failure(self, probes, target);
    const double step = sqrt(pxc_squared_distance(target, which->centre, self->dimensions));
    /* Full steps would swing to and fro along a curved boundary. */
    const double stride = aimed && which->moves > 1 ? 0.5 : 1;
    for (size_t i = 0; i < self->dimensions; i++)
        which->centre[i] += stride * (target[i] - which->centre[i]);
    which->distance = length_of(self, which->centre);
    which->settled = (which->moves && step < same_place) || which->moves == MOST_MOVES;
    if (which->distance > farthest) {
        for (size_t i = 0; i < self->dimensions; i++)
            which->centre[i] *= farthest / which->distance;
    }
    which->moves++;
    PXC_EACH (other, self->ways)
        which->dropped |= other != which && !other->dropped && other->moves &&
                          other->limit == which->limit &&
                          pxc_squared_distance(other->centre, which->centre, self->dimensions) <
                              same_place * same_place;
}

static way *add_way(pxc_importance *self, size_t limit, const double *centre)
{
    PXC_PUSH(self->arena, self->ways,
             (way){limit, copy_of(self, centre), .distance = length_of(self, centre)});
    return &self->ways.at[self->ways.count - 1];
}

/* Whether a known way accounts for a failure at that point, or one being tried may do so. */
static bool is_explained(const pxc_importance *self, size_t limit, const double *point)
{
    PXC_EACH (each, self->ways) {
        if (each->dropped || each->limit != limit)
            continue;
        const double distance = length_of(self, each->centre);
        const double reach = each->moves ? distance - same_place : length_of(self, point) / 2;
        if (pxc_dot(point, each->centre, self->dimensions) >= reach * distance)
            return true;
    }
    return false;
}

/* Starts from the likeliest failure that no way explains. NULL if there is none. */
static way *start_way(pxc_importance *self)
{
    size_t best = PXC_NONE;
    size_t best_limit = 0;
    double nearest = INFINITY;
    const bool hopeful = self->futile_starts < MAX(MOST_FUTILE_STARTS, self->starts / 2);
    for (size_t i = 0; hopeful && i < self->stage.first; i++) {
        for (size_t limit = 0; !self->started_from[i] && limit < self->limits; limit++) {
            if (excess_of(self, i, limit) > 0 && length_of(self, point_of(self, i)) < nearest &&
                !is_explained(self, limit, point_of(self, i))) {
                nearest = length_of(self, point_of(self, i));
                best = i;
                best_limit = limit;
            }
        }
    }
    if (best == PXC_NONE)
        return NULL;
    self->started_from[best] = true;
    self->starts++;
    return add_way(self, best_limit, point_of(self, best));
}

/* Follows each limit's slope from the origin. One that has none and that no sample has broken
 * starts from the sample that came closest. */
static void start_from_origin(pxc_importance *self)
{
    for (size_t limit = 0; limit < self->limits; limit++) {
        way *sloped = add_way(self, limit, self->origin);
        move(self, sloped);
        size_t closest = 0;
        for (size_t i = 1; i < self->stage.end; i++)
            if (!(excess_of(self, i, limit) <= excess_of(self, closest, limit)) &&
                !isnan(excess_of(self, i, limit)))
                closest = i;
        if (sloped->dropped && closest && excess_of(self, closest, limit) <= 0)
            add_way(self, limit, point_of(self, closest));
    }
}

/* The distance beyond which a way is not worth samples. */
static double horizon(const pxc_importance *self)
{
    double nearest = INFINITY;
    PXC_EACH (each, self->ways)
        if (each->settled && !each->dropped)
            nearest = fmin(nearest, each->distance);
    return fmax(nearest, 2) + no_match_beyond;
}

static way *nearest_unsettled(const pxc_importance *self)
{
    const double limit = horizon(self);
    way *best = NULL;
    PXC_EACH (each, self->ways)
        if (!each->dropped && !each->settled && !each->visited &&
            (!each->moves || each->distance < limit) && (!best || each->distance < best->distance))
            best = each;
    return best;
}

/* Ways that are known take turns with new starts. */
static void plan_round(pxc_importance *self)
{
    const size_t end = MIN(self->search_end, self->stage.first + self->round_size);
    while (self->stage.end + self->cloud_size <= end) {
        way *next = self->so_far.clouds.count % 2 ? start_way(self) : NULL;
        next = next ? next : nearest_unsettled(self);
        next = next ? next : start_way(self);
        if (!next)
            return;
        next->visited = true;
        add_cloud(self, next->centre, 1, self->cloud_size);
    }
}

static bool has_failed(const pxc_importance *self, size_t index)
{
    for (size_t limit = 0; limit < self->limits; limit++)
        if (excess_of(self, index, limit) > 0)
            return true;
    return false;
}

/* One step of the cross-entropy method, on all the failures so far: moves each cloud towards the
 * mean of those it accounts for, as far as their number justifies, and gives their weight in all.
 */
static void polish(pxc_importance *self, const double *weights, double *totals)
{
    const size_t count = self->current.clouds.count;
    g_autofree double *parts = g_new(double, count);
    g_autofree double *squares = g_new0(double, count);
    g_autofree double *sums = g_new0(double, count * self->dimensions);
    memset(totals, 0, count * sizeof *totals);
    for (size_t i = 0; i < self->stage.first; i++) {
        if (weights[i] == 0)
            continue;
        pxc_mixture_weight(&self->current, point_of(self, i), parts);
        for (size_t cloud = 0; cloud < count; cloud++) {
            const double weight = weights[i] * parts[cloud];
            totals[cloud] += weight;
            squares[cloud] += weight * weight;
            for (size_t k = 0; k < self->dimensions; k++)
                sums[cloud * self->dimensions + k] += weight * point_of(self, i)[k];
        }
    }
    for (size_t cloud = 1; cloud < count; cloud++) {
        if (!(squares[cloud] > 0))
            continue;
        const double effective = totals[cloud] * totals[cloud] / squares[cloud];
        const double stride = effective / (effective + 4 * (double)self->dimensions);
        double *centre = copy_of(self, self->current.clouds.at[cloud].centre);
        for (size_t k = 0; k < self->dimensions; k++)
            centre[k] += stride * (sums[cloud * self->dimensions + k] / totals[cloud] - centre[k]);
        self->current.clouds.at[cloud].centre = centre;
    }
}

/* A cloud for each way, beside the scattered one, which guards against ways that were missed. Each
 * gets samples by the failures seen in it, by its distance, and a few in any case. */
static void plan_weighted(pxc_importance *self)
{
    pxc_mixture *mixture = &self->current;
    const double limit = horizon(self);
    self->cut_short = self->dimensions > MOST_GUARDED_DIMENSIONS &&
                      self->starts >= 2 * self->futile_starts && start_way(self);
    PXC_PUSH(self->arena, mixture->clouds, (pxc_cloud){self->origin, scatter, 0.1});
    double chances = 0;
    PXC_EACH (each, self->ways) {
        if (each->dropped || !each->moves || each->distance > limit)
            continue;
        const double chance = gsl_cdf_ugaussian_Q(fmin(each->distance, farthest));
        PXC_PUSH(self->arena, mixture->clouds, (pxc_cloud){each->centre, 1, chance});
        chances += chance;
    }
    const size_t count = mixture->clouds.count;
    for (size_t i = 1; i < count; i++)
        mixture->clouds.at[i].share =
            0.3 * mixture->clouds.at[i].share / chances + 0.15 / (double)(count - 1);
    g_autofree double *weights = g_new0(double, self->stage.first);
    double all = 0;
    for (size_t i = 0; i < self->stage.first; i++)
        if (has_failed(self, i))
            all += weights[i] = pxc_mixture_weight(&self->so_far, point_of(self, i), NULL);
    g_autofree double *totals = g_new(double, count);
    for (int step = 0; step < POLISHING_STEPS; step++)
        polish(self, weights, totals);
    for (size_t i = 0; all > 0 && i < count; i++)
        mixture->clouds.at[i].share += 0.45 * totals[i] / all;
    /* A broader twin of each keeps the weights in check where the boundary bends. */
    for (size_t i = 1; i < count; i++) {
        const pxc_cloud narrow = mixture->clouds.at[i];
        mixture->clouds.at[i].share *= 0.7;
        PXC_PUSH(self->arena, mixture->clouds,
                 (pxc_cloud){narrow.centre, sqrt(1 + 2 / sqrt((double)self->dimensions)),
                             0.3 * narrow.share});
    }
    self->stage = (pxc_importance_stage){PXC_IMPORTANCE_WEIGHTED, self->stage.first, self->samples};
}

bool pxc_importance_advance(pxc_importance *self)
{
    const pxc_importance_stage done = self->stage;
    if (done.kind == PXC_IMPORTANCE_WEIGHTED)
        return false;
    if (done.kind == PXC_IMPORTANCE_SEARCH && !self->ways.count)
        start_from_origin(self);
    PXC_EACH (each, self->ways) {
        if (each->visited) {
            move(self, each);
            self->futile_starts += each->dropped;
        }
        each->visited = false;
    }
    self->stage = (pxc_importance_stage){PXC_IMPORTANCE_SEARCH, done.end, done.end};
    self->current = (pxc_mixture){.dimensions = self->dimensions};
    if (done.kind == PXC_IMPORTANCE_PLAIN)
        add_cloud(self, self->origin, scatter,
                  (size_t)((double)MIN(self->samples, MOST_PLANNED) * scattered_share));
    else
        plan_round(self);
    if (!self->current.clouds.count)
        plan_weighted(self);
    return true;
}

bool pxc_importance_was_cut_short(const pxc_importance *self)
{
    return self->cut_short;
}
