/* The parts of a transistor's fit. They all see an n-type device: the voltages and currents of a
 * p-type one have their signs turned on the way in, and again on the way out. */
#pragma once

#include "fit/sweeps.h"

typedef struct {
    const pxc_source *source;
    const char *stem; /* of the file's name */
    bool is_output;   /* the drain is swept, and not the gate */
    double bias;      /* of the other terminal */
    size_t count;
    double *x, *current;              /* by rising x */
    pxc_numbers back_x, back_current; /* the way back of a double sweep */
    double limit;                     /* the compliance that the file states, or infinity */
    bool *used;                       /* above the noise floor and below the compliance */
    double *fitted;
} pxc_tft_curve;

typedef struct {
    const char *name;
    double width, length; /* NaN until known */
    PXC_LIST(pxc_tft_curve) curves;
    double floor;    /* of the noise, or of the leakage; 0 if the curves never reach one */
    double on_level; /* a current from which the device counts as on */
    double high_vd;  /* a drain voltage from which it counts as high */
    double dvth, mu;
    double drift, drift_scale; /* of the output curves against the transfer curves */
} pxc_tft_device;

typedef struct {
    PXC_LIST(pxc_tft_device) devices;
    double polarity; /* 1 for n-type, -1 for p-type */
    double tox, epsr;
    bool sizes_known; /* else the mobility means nothing */
} pxc_tft_set;

static inline double pxc_tft_vg(const pxc_tft_curve *curve, size_t point)
{
    return curve->is_output ? curve->bias : curve->x[point];
}

static inline double pxc_tft_vd(const pxc_tft_curve *curve, size_t point)
{
    return curve->is_output ? curve->x[point] : curve->bias;
}

#define PXC_EPSILON_0 8.8541878e-12 /* F/m */

/* In F/m2. */
static inline double pxc_tft_cox(const pxc_tft_set *set)
{
    return PXC_EPSILON_0 * set->epsr / set->tox;
}

/* ---- tft_read.c: curves as the files have them ---- */

/* How far the sign of a bias can be trusted. */
typedef enum {
    PXC_TFT_RECORDED, /* by the instrument */
    PXC_TFT_WRITTEN,  /* by a person, who may give a drain voltage by its size */
    PXC_TFT_NAMED     /* in the file's name, where a minus may be a hyphen or be left out */
} pxc_tft_bias_origin;

typedef struct {
    pxc_tft_curve curve;
    const pxc_sweep *sweep;
    const char *name; /* of its device, which others may share */
    pxc_tft_bias_origin bias_origin;
} pxc_tft_reading;

typedef PXC_LIST(pxc_tft_reading) pxc_tft_readings;

bool pxc_tft_read(pxc_fit *fit, pxc_tft_readings *readings, pxc_error *error);

/* ---- tft_devices.c: polarity, devices and their sizes ---- */

bool pxc_tft_gather(pxc_fit *fit, pxc_tft_readings readings, pxc_tft_set *set, pxc_error *error);

/* ---- tft_extract.c: what the measured curves say without a model ---- */

/* Finds the noise floor and the compliance, and marks the points in use. */
void pxc_tft_screen(pxc_fit *fit, pxc_tft_device *device);

/* NaN where the curves do not tell. Mobilities are in m2/Vs. */
typedef struct {
    double vth, mobility; /* in saturation, or else as in the linear region */
    double vth_linear, mobility_linear;
    double vth_current, criterion; /* at a constant current, and that current */
    double swing, on_off, hysteresis;
} pxc_tft_figures;

pxc_tft_figures pxc_tft_extract(const pxc_tft_set *set, const pxc_tft_device *device);

/* ---- tft_card.c: the card, and its currents from ngspice ---- */

typedef enum {
    PXC_TFT_VTH,
    PXC_TFT_LN_MOBILITY,
    PXC_TFT_LN_SLOPE, /* of the subthreshold region, as n in n kT/q */
    PXC_TFT_VOFF,     /* in units of n kT/q */
    PXC_TFT_UPPER_STEP,
    PXC_TFT_LN_UPPER_SHARE,
    PXC_TFT_LN_UPPER_SLOPE,
    PXC_TFT_UPPER_VOFF,
    PXC_TFT_THETA,
    PXC_TFT_CONTACT, /* ohm m, of both contacts */
    PXC_TFT_LN_DELTA,
    PXC_TFT_LN_UPPER_DELTA,
    PXC_TFT_LN_ALPHA, /* saturation sets in at Vd = (Vg - Vth) / alpha */
    PXC_TFT_LN_UPPER_ALPHA,
    PXC_TFT_LAMBDA, /* m/V */
    PXC_TFT_DIBL,
    PXC_TFT_SHORTENING,
    PXC_TFT_SHAPE_COUNT
} pxc_tft_shape_value;

typedef struct {
    const pxc_tft_set *set;
    double shape[PXC_TFT_SHAPE_COUNT];
    double width, length; /* the defaults */
    double reach;         /* the largest voltage measured */
} pxc_tft_card;

void pxc_tft_card_write(const pxc_tft_card *card, GString *out);

/* Bias points of one instance. */
typedef struct {
    double width, length, dvth, mu;
    pxc_numbers vg, vd;
    double *current; /* gets one for each point; NaN if the simulation fails */
} pxc_tft_probe;

/* False only as pxc_simulator_run() is. */
bool pxc_tft_card_simulate(const pxc_tft_card *card, const pxc_tft_probe *probes, size_t count,
                           pxc_simulator *simulator, pxc_error *error);

/* ---- tft_model.c ---- */

/* Fits the card, each device's dvth and mu, and fills in the fitted currents. */
bool pxc_tft_model(pxc_fit *fit, pxc_tft_set *set, pxc_tft_card *card, pxc_error *error);

/* ---- tft_population.c ---- */

/* Adds the spreads, the vary block and the keys of a study to the result. */
void pxc_tft_population(pxc_fit *fit, const pxc_tft_set *set);
