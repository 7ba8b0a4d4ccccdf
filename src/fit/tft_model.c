#include "fit/solver.h"
#include "fit/tft.h"

#include <gsl/gsl_sort.h>
#include <math.h>
#include <string.h>

enum {
    SHAPING_DEVICES = 8,     /* that the card's shape is fitted to, at most */
    POINTS_OF_TRANSFER = 16, /* about; they are denser where the current is steep */
    POINTS_OF_OUTPUT = 7,
    CURVES_OF_KIND = 8
};

/* Each device has these unknowns after those of the shape. */
enum {
    DVTH,
    LN_MU,
    DRIFT,
    LN_DRIFT_SCALE,
    OWN_COUNT
};

typedef struct {
    double current, weight;
    double offset;    /* added to both currents, so that the floor hides what lies below it */
    double tolerance; /* beyond which an error counts for less; see pxc_soften() */
} target;

/* Devices that are fitted together. Each has a probe for its transfer and one for its output
 * curves. */
typedef struct {
    pxc_arena *arena;
    pxc_tft_card card;
    PXC_LIST(pxc_tft_device *) devices;
    PXC_LIST(pxc_tft_probe) probes;
    PXC_LIST(target) targets;
    PXC_LIST(size_t) owners;
    double *currents;
    pxc_simulator *simulator;
    pxc_error *error;
} model;

static double weight_of(const pxc_tft_device *device, const pxc_tft_curve *curve, size_t point)
{
    /* Below threshold a few millivolts of drift are many percent of current. */
    const double level = curve->current[point] / device->on_level;
    const double weight = level >= 0.7 ? 1 : level >= 0.007 ? 0.25 : 0.1;
    return weight * (pxc_tft_vd(curve, point) >= device->high_vd ? 1 : 0.15) *
           (curve->is_output ? 0.3 : 1);
}

static void add_target(model *self, const pxc_tft_curve *curve, size_t point, target wanted)
{
    pxc_tft_probe *probe = &self->probes.at[self->probes.count - 1];
    PXC_PUSH(self->arena, probe->vg, pxc_tft_vg(curve, point));
    PXC_PUSH(self->arena, probe->vd, pxc_tft_vd(curve, point));
    PXC_PUSH(self->arena, self->targets, wanted);
    PXC_PUSH(self->arena, self->owners, self->devices.count - 1);
}

/* Takes points at even steps of voltage or of log current. Each weighs for those that it stands
 * for, and every curve for the same. */
static void add_curve(model *self, const pxc_tft_device *device, const pxc_tft_curve *curve)
{
    size_t first = curve->count;
    size_t last = 0;
    size_t used = 0;
    for (size_t i = 0; i < curve->count; i++) {
        first = curve->used[i] ? MIN(first, i) : first;
        last = curve->used[i] ? i : last;
        used += curve->used[i];
    }
    /* Where the measured device is off, the card must be off too. */
    for (size_t i = 0; !curve->is_output && device->floor > 0 && first > 1 && used && i < 2; i++)
        add_target(
            self, curve, (first - 1) * (2 + i) / 3,
            (target){fmin(fabs(curve->current[(first - 1) * (2 + i) / 3]), 5 * device->floor), 0.05,
                     3 * device->floor, 0.5});
    const double step = used ? (curve->x[last] - curve->x[first]) /
                                   (curve->is_output ? POINTS_OF_OUTPUT : POINTS_OF_TRANSFER)
                             : 0;
    size_t taken = first;
    size_t passed = 0;
    for (size_t i = first; i <= last; i++) {
        passed += curve->used[i];
        const double moved = curve->x[i] - curve->x[taken];
        const bool steep = curve->current[i] > 1.35 * curve->current[taken] && moved > step / 8;
        if (!curve->used[i] || !(i == first || i == last || steep || moved > 0.99 * step))
            continue;
        const double share = sqrt(40 * (double)passed / (double)MAX(used, 20));
        add_target(
            self, curve, i,
            (target){curve->current[i], weight_of(device, curve, i) * share, 1e-15,
                     pxc_tft_vd(curve, i) >= device->high_vd && !curve->is_output ? 0.5 : 0.1});
        taken = i;
        passed = 0;
    }
}

static void add_device(model *self, pxc_tft_device *device)
{
    PXC_PUSH(self->arena, self->devices, device);
    for (int is_output = 0; is_output < 2; is_output++) {
        PXC_PUSH(self->arena, self->probes,
                 (pxc_tft_probe){.width = device->width, .length = device->length});
        size_t count = 0;
        PXC_EACH (curve, device->curves)
            count += curve->is_output == is_output;
        const size_t stride = (count + CURVES_OF_KIND - 1) / CURVES_OF_KIND;
        PXC_EACH (curve, device->curves)
            if (curve->is_output == is_output && --count % stride == 0)
                add_curve(self, device, curve);
    }
}

static bool evaluate(void *context, const double *values, double *residuals)
{
    model *self = context;
    pxc_tft_card card = self->card;
    memcpy(card.shape, values, sizeof card.shape);
    double *current = self->currents;
    for (size_t i = 0; i < self->probes.count; i++) {
        const double *own = values + PXC_TFT_SHAPE_COUNT + i / 2 * OWN_COUNT;
        pxc_tft_probe *probe = &self->probes.at[i];
        probe->dvth = own[DVTH] + (i % 2 ? own[DRIFT] : 0);
        probe->mu = exp(own[LN_MU] + (i % 2 ? own[LN_DRIFT_SCALE] : 0));
        probe->current = current;
        current += probe->vg.count;
    }
    if (!pxc_tft_card_simulate(&card, self->probes.at, self->probes.count, self->simulator,
                               self->error))
        return false;
    for (size_t i = 0; i < self->targets.count; i++) {
        const target *wanted = &self->targets.at[i];
        const double ratio =
            (fabs(self->currents[i]) + wanted->offset) / (wanted->current + wanted->offset);
        residuals[i] = wanted->weight * pxc_soften(log(ratio), wanted->tolerance);
    }
    return true;
}

static pxc_unknown fixed(double value)
{
    return (pxc_unknown){value, value, value, 0, 0, 0};
}

static pxc_unknown around(double value, double reach, double pull)
{
    return (pxc_unknown){value, value - reach, value + reach, pull, 0, 0};
}

/* shape holds the unknowns of the card. With one device, the card itself takes its threshold. */
static bool solve(model *self, const pxc_unknown *shape, bool is_shape_fixed)
{
    const size_t count = PXC_TFT_SHAPE_COUNT + self->devices.count * OWN_COUNT;
    pxc_unknown *unknowns = PXC_NEW(self->arena, pxc_unknown, count);
    memcpy(unknowns, shape, PXC_TFT_SHAPE_COUNT * sizeof *shape);
    const bool alone = self->devices.count == 1 && !is_shape_fixed;
    const double reach = self->card.reach;
    for (size_t i = 0; i < self->devices.count; i++) {
        const pxc_tft_device *device = self->devices.at[i];
        pxc_unknown *own = unknowns + PXC_TFT_SHAPE_COUNT + i * OWN_COUNT;
        const bool has_both =
            self->probes.at[2 * i].vg.count && self->probes.at[2 * i + 1].vg.count;
        own[DVTH] = alone ? fixed(device->dvth) : around(device->dvth, reach / 2, 1e-3);
        /* The pull to 1 leaves to the contacts and the shortening what goes with the length. */
        own[LN_MU] = alone            ? fixed(log(device->mu))
                     : is_shape_fixed ? around(log(device->mu), 4, 1e-3)
                                      : around(0, 8, 0.5);
        own[DRIFT] = has_both ? around(device->drift, reach / 4, 0.01) : fixed(0);
        own[LN_DRIFT_SCALE] = has_both ? around(log(device->drift_scale), 2, 0.05) : fixed(0);
        for (size_t k = 0; k < OWN_COUNT; k++) {
            own[k].family = k + 1;
            own[k].owner = i;
        }
    }
    self->currents = PXC_NEW(self->arena, double, self->targets.count);
    pxc_problem problem = {.unknowns = unknowns,
                           .unknown_count = count,
                           .residual_count = self->targets.count,
                           .owners = self->owners.at,
                           .evaluate = evaluate,
                           .context = self,
                           .most_steps = 60,
                           .tolerance = is_shape_fixed ? 1e-3 : 0.01};
    if (!pxc_solve(&problem))
        return false;
    if (isinf(problem.cost))
        return pxc_fail(self->error, PXC_FAILED,
                        "ngspice cannot simulate a card for device %s; check its sizes and units",
                        self->devices.at[0]->name);

    for (size_t i = 0; i < PXC_TFT_SHAPE_COUNT; i++)
        self->card.shape[i] = unknowns[i].value;
    for (size_t i = 0; i < self->devices.count; i++) {
        const pxc_unknown *own = unknowns + PXC_TFT_SHAPE_COUNT + i * OWN_COUNT;
        pxc_tft_device *device = self->devices.at[i];
        device->dvth = own[DVTH].value;
        device->mu = exp(own[LN_MU].value);
        device->drift = own[DRIFT].value;
        device->drift_scale = exp(own[LN_DRIFT_SCALE].value);
    }
    return true;
}

/* A first guess from the square law: where the current sets in, and the mobility at its top. */
typedef struct {
    double onset, mobility, overdrive;
} guess;

static guess guess_device(const pxc_tft_set *set, const pxc_tft_device *device)
{
    double top = 0;
    double vg = 0;
    double vd = 0;
    PXC_EACH (curve, device->curves) {
        for (size_t i = 0; i < curve->count; i++) {
            if (curve->used[i] && curve->current[i] > top) {
                top = curve->current[i];
                vg = pxc_tft_vg(curve, i);
                vd = pxc_tft_vd(curve, i);
            }
        }
    }
    double faint = vg;
    double fraction = 1;
    PXC_EACH (curve, device->curves) {
        for (size_t i = 0; i < curve->count; i++) {
            if (curve->used[i] && curve->current[i] > 1e-3 * top &&
                pxc_tft_vd(curve, i) > 0.9 * vd && pxc_tft_vg(curve, i) < faint) {
                faint = pxc_tft_vg(curve, i);
                fraction = sqrt(curve->current[i] / top);
            }
        }
    }
    const double overdrive = fraction < 0.9 ? (vg - faint) / (1 - fraction) : fmax(fabs(vg), vd);
    const double drop = fmin(vd, overdrive);
    const double beta = top / (drop * (overdrive - drop / 2));
    return (guess){vg - overdrive, beta * device->length / (device->width * pxc_tft_cox(set)),
                   overdrive};
}

static void start_shape(const pxc_tft_set *set, guess typical, pxc_unknown *shape)
{
    double shortest = INFINITY;
    double longest = 0;
    bool several_vd = false;
    PXC_EACH (device, set->devices) {
        shortest = fmin(shortest, device->length);
        longest = fmax(longest, device->length);
        PXC_EACH (curve, device->curves)
            several_vd |= curve->is_output || curve->bias != device->curves.at->bias;
    }
    const double volts = typical.overdrive;
    const double channel = shortest / (typical.mobility * pxc_tft_cox(set) * volts); /* ohm m */
    const double slope = log(fmax(volts / 6, 1.5));
    const double pull = 0.004;
    shape[PXC_TFT_VTH] = around(typical.onset, volts / 2, pull);
    shape[PXC_TFT_LN_MOBILITY] = around(log(typical.mobility * 1.1), 2, pull);
    shape[PXC_TFT_LN_SLOPE] = (pxc_unknown){slope, 0, slope + 3, pull, 0, 0};
    shape[PXC_TFT_VOFF] = (pxc_unknown){-1, -8, 4, pull, 0, 0};
    shape[PXC_TFT_UPPER_STEP] = (pxc_unknown){volts / 8, 0, volts * 0.8, pull, 0, 0};
    shape[PXC_TFT_LN_UPPER_SHARE] = around(-0.5, 4, pull);
    shape[PXC_TFT_LN_UPPER_SLOPE] = (pxc_unknown){slope + 1, 0, slope + 4, pull, 0, 0};
    shape[PXC_TFT_UPPER_VOFF] = (pxc_unknown){-1, -8, 4, pull, 0, 0};
    shape[PXC_TFT_THETA] = (pxc_unknown){0.05 / volts, 0, 4 / volts, pull, 0, 0};
    shape[PXC_TFT_CONTACT] = (pxc_unknown){0.03 * channel, 0, 2 * channel, pull, 0, 0};
    /* Curves at one drain voltage say nothing of how the current goes with it. */
    const pxc_unknown knee = {log(volts / 200), log(volts / 5000), log(volts / 3), pull, 0, 0};
    shape[PXC_TFT_LN_DELTA] = shape[PXC_TFT_LN_UPPER_DELTA] = several_vd ? knee : fixed(knee.value);
    shape[PXC_TFT_LAMBDA] =
        several_vd ? (pxc_unknown){0.03 * shortest / volts, 0, 2 * shortest / volts, pull, 0, 0}
                   : fixed(0);
    shape[PXC_TFT_LN_ALPHA] = shape[PXC_TFT_LN_UPPER_ALPHA] =
        several_vd ? around(0, 1.6, 3 * pull) : fixed(0);
    shape[PXC_TFT_DIBL] = several_vd ? (pxc_unknown){1e-3, 0, 0.2, pull, 0, 0} : fixed(0);
    /* A channel that seems longer than drawn is harmless. One that seems shorter must leave
     * something of the shortest that a scheme may use. */
    shape[PXC_TFT_SHORTENING] =
        longest > 1.2 * shortest
            ? (pxc_unknown){0, -shortest, fmin(0.4 * shortest, 2e-6), 5 * pull, 0, 0}
            : fixed(0);
}

static bool fit_shape(pxc_fit *fit, pxc_tft_set *set, pxc_tft_card *card, pxc_error *error)
{
    const size_t count = set->devices.count;
    double *onsets = PXC_NEW(fit->arena, double, count);
    double *mobilities = PXC_NEW(fit->arena, double, count);
    double *overdrives = PXC_NEW(fit->arena, double, count);
    double *ranks = PXC_NEW(fit->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        const guess own = guess_device(set, &set->devices.at[i]);
        onsets[i] = own.onset;
        mobilities[i] = own.mobility;
        overdrives[i] = own.overdrive;
        ranks[i] = 1e9 * set->devices.at[i].length + own.onset;
    }
    const guess typical = {pxc_fit_quantile(onsets, count, 0.5),
                           pxc_fit_quantile(mobilities, count, 0.5),
                           pxc_fit_quantile(overdrives, count, 0.5)};
    if (!(typical.mobility < 0.3))
        return pxc_fail(
            error, PXC_BAD_INPUT,
            "these currents and sizes mean a mobility of %.3g cm2/Vs, which no thin film has; "
            "check the unit of the current, and --width, --length and --tox",
            typical.mobility * 1e4);
    for (size_t i = 0; i < count; i++) {
        set->devices.at[i].dvth = onsets[i] - typical.onset;
        set->devices.at[i].mu = mobilities[i] / typical.mobility;
        set->devices.at[i].drift_scale = 1;
    }
    /* Spread over the lengths and the thresholds. */
    size_t *order = PXC_NEW(fit->arena, size_t, count);
    gsl_sort_index(order, ranks, 1, count);
    model self = {.arena = fit->arena,
                  .card = *card,
                  .simulator = pxc_pool_simulator(fit->pool),
                  .error = error};
    const size_t chosen = MIN(count, SHAPING_DEVICES);
    for (size_t i = 0; i < chosen; i++)
        add_device(&self, &set->devices.at[order[chosen > 1 ? i * (count - 1) / (chosen - 1) : 0]]);
    pxc_unknown shape[PXC_TFT_SHAPE_COUNT];
    start_shape(set, typical, shape);
    if (!solve(&self, shape, false))
        return false;
    *card = self.card;
    return true;
}

typedef struct {
    pxc_tft_set *set;
    const pxc_tft_card *card;
} batch;

static bool fit_device(void *context, size_t index, pxc_simulator *simulator, pxc_error *error)
{
    const batch *work = context;
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    model self = {.arena = arena, .card = *work->card, .simulator = simulator, .error = error};
    add_device(&self, &work->set->devices.at[index]);
    pxc_unknown shape[PXC_TFT_SHAPE_COUNT];
    for (size_t i = 0; i < PXC_TFT_SHAPE_COUNT; i++)
        shape[i] = fixed(work->card->shape[i]);
    return solve(&self, shape, true);
}

/* Every measured point, with the card as it is written and no allowance for drift. */
static bool simulate_device(void *context, size_t index, pxc_simulator *simulator, pxc_error *error)
{
    const batch *work = context;
    const pxc_tft_device *device = &work->set->devices.at[index];
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    PXC_LIST(pxc_tft_probe) probes = {0};
    PXC_EACH (curve, device->curves) {
        pxc_tft_probe probe = {device->width, device->length, device->dvth, device->mu,
                               .current = curve->fitted};
        for (size_t i = 0; i < curve->count; i++) {
            PXC_PUSH(arena, probe.vg, pxc_tft_vg(curve, i));
            PXC_PUSH(arena, probe.vd, pxc_tft_vd(curve, i));
        }
        PXC_PUSH(arena, probes, probe);
    }
    if (!pxc_tft_card_simulate(work->card, probes.at, probes.count, simulator, error))
        return false;
    PXC_EACH (curve, device->curves)
        for (size_t i = 0; i < curve->count; i++)
            if (isnan(curve->fitted[i]))
                return pxc_fail(error, PXC_FAILED,
                                "ngspice does not converge on the card for device %s",
                                device->name);
    return true;
}

/* Makes the card the mean device. */
static void centre(pxc_tft_set *set, pxc_tft_card *card)
{
    double dvth = 0;
    double mu = 0;
    PXC_EACH (device, set->devices) {
        dvth += device->dvth / (double)set->devices.count;
        mu += device->mu / (double)set->devices.count;
    }
    card->shape[PXC_TFT_VTH] += dvth;
    card->shape[PXC_TFT_LN_MOBILITY] += log(mu);
    PXC_EACH (device, set->devices) {
        device->dvth -= dvth;
        device->mu /= mu;
    }
}

bool pxc_tft_model(pxc_fit *fit, pxc_tft_set *set, pxc_tft_card *card, pxc_error *error)
{
    *card = (pxc_tft_card){.set = set};
    size_t most_alike = 0;
    PXC_EACH (device, set->devices) {
        size_t alike = 0;
        PXC_EACH (other, set->devices)
            alike += other->width == device->width && other->length == device->length;
        if (alike > most_alike) {
            most_alike = alike;
            card->width = device->width;
            card->length = device->length;
        }
        PXC_EACH (curve, device->curves) {
            curve->fitted = PXC_NEW(fit->arena, double, curve->count);
            card->reach = fmax(fmax(card->reach, fabs(curve->bias)),
                               fmax(fabs(curve->x[0]), fabs(curve->x[curve->count - 1])));
        }
    }
    batch work = {set, card};
    const size_t count = set->devices.count;
    if (!fit_shape(fit, set, card, error) ||
        (count > 1 && !pxc_pool_run(fit->pool, "fitting devices", count, fit_device, &work, error)))
        return false;
    centre(set, card);
    return pxc_pool_run(fit->pool, "checking the card", count, simulate_device, &work, error);
}
