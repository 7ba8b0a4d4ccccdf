#include "engine/panel/verdict.h"

#include "base/number.h"

#include <math.h>

bool pxc_panel_is_accurate(const pxc_panel *panel, const json_t *figures)
{
    return pxc_json_get_number(figures, "rms_error") <= panel->tolerance;
}

static void judge_scene(const pxc_panel *panel, const pxc_scene *scene, const json_t *figures,
                        json_t *summary)
{
    const size_t gray = panel->plan->grays.at[scene->gray];
    g_autofree char *key = g_strdup_printf("%zu", gray);
    const char *law = scene->law->name;
    const json_t *at_gray = json_object_get(json_object_get(figures, "uniformity"), key);
    const json_t *found = json_object_get(at_gray, law);
    const double cv = pxc_json_get_number(found, "cv");
    const double mean_error =
        pxc_json_get_number(found, "mean") / pxc_json_get_number(at_gray, "target") - 1;
    if (!isnan(scene->point.max_cv) && !(cv <= scene->point.max_cv))
        pxc_json_add_text(summary, "missed", "%s at gray %zu has a sigma/mean of %s, above %s", law,
                          gray, pxc_number_percent(cv).text,
                          pxc_number_percent(scene->point.max_cv).text);
    if (!isnan(scene->law->max_mean_error) && !(fabs(mean_error) <= scene->law->max_mean_error))
        pxc_json_add_text(summary, "missed", "%s at gray %zu is %s off its target, beyond %s", law,
                          gray, pxc_number_percent(mean_error).text,
                          pxc_number_percent(scene->law->max_mean_error).text);
    const size_t out = pxc_json_get_count(found, "out_of_limits");
    if (scene == pxc_panel_last_law(panel, scene->gray) && out > panel->max_out_of_limits)
        pxc_json_add_text(summary, "missed",
                          "%s at gray %zu leaves %s out of limits, more than %zu", law, gray,
                          pxc_number_count(out, "subpixel").text, panel->max_out_of_limits);
    if (pxc_json_get_count(found, "without_result"))
        pxc_json_add_text(
            summary, "warnings", "%s has no value for %s, shown black and counted as out of limits",
            law, pxc_number_count(pxc_json_get_count(found, "without_result"), "subpixel").text);
}

/* The tolerance holds only the brighter half, but a picture shows the dark grays too. */
static void warn_of_dark_grays(const json_t *check, json_t *summary)
{
    const double tolerable = 0.1;
    double worst = 0;
    const char *law = NULL;
    const json_t *found = NULL;
    json_object_foreach (json_object_get(json_object_get(check, "any_gray"), "dark"), law, found)
        worst = MAX(worst, pxc_json_get_number(found, "rms_error"));
    if (worst > tolerable)
        pxc_json_add_text(
            summary, "warnings",
            "below the study's lowest gray the surfaces are %s rms from ngspice, so do "
            "not trust the darkest parts of the pictures; checks.csv has each gray",
            pxc_number_percent(worst).text);
}

void pxc_panel_judge(const pxc_panel *panel, json_t *summary)
{
    const json_t *figures = json_object_get(summary, "panel");
    const json_t *check = json_object_get(figures, "check");
    pxc_json_array(summary, "missed");
    if (!pxc_panel_is_accurate(panel, figures))
        pxc_json_add_text(
            summary, "missed",
            "the surfaces are %s rms from ngspice, above the tolerance of %s (%s "
            "from ngspice's own readings); raise panel.training, or trust the "
            "figures no further than that",
            pxc_number_percent(pxc_json_get_number(figures, "rms_error")).text,
            pxc_number_percent(panel->tolerance).text,
            pxc_number_percent(pxc_json_get_number(check, "emission_rms_error")).text);
    for (size_t i = 0; i < panel->flat_scenes; i++)
        judge_scene(panel, &panel->scenes.at[i], figures, summary);
    const char *name = NULL;
    const json_t *count = NULL;
    const double allowed = panel->plan->yield > 0 ? (1 - panel->plan->yield) *
                                                        (double)pxc_raster_subpixels(panel->raster)
                                                  : 0;
    json_object_foreach (json_object_get(figures, "out_of_spec"), name, count)
        if ((double)json_integer_value(count) > allowed)
            pxc_json_add_text(summary, "missed", "%s is out of its spec in %s", name,
                              pxc_number_count((size_t)json_integer_value(count), "subpixel").text);
    warn_of_dark_grays(check, summary);
    if (pxc_json_get_count(figures, "clipped"))
        pxc_json_add_text(
            summary, "warnings", "a reading or a datum is beyond its converter's range in %s",
            pxc_number_count(pxc_json_get_count(figures, "clipped"), "subpixel").text);
    if (pxc_json_get_count(figures, "failed_in_training"))
        pxc_json_add_text(summary, "warnings",
                          "%zu of the points that train the surfaces have no result in ngspice",
                          pxc_json_get_count(figures, "failed_in_training"));
}
