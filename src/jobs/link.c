#include "report/link.h"
#include "base/number.h"
#include "display/link_line.h"
#include "display/link_study.h"
#include "jobs/driver.h"
#include "stats/describe.h"

#include <math.h>

enum {
    EYE_PACKETS = 12
};

typedef struct {
    size_t fates[PXC_PACKET_ACCEPTED + 1];
    size_t wrong;
    pxc_bit_errors bits;
} tally;

typedef struct {
    pxc_job *job;
    pxc_link_study *study;
    pxc_link_line *line; /* NULL if the study has none */
    size_t seed;
    tally *tallies; /* receiver by receiver, one for each skew */
} sweep;

static bool load(sweep *self, pxc_job *job, pxc_study *study, pxc_error *error)
{
    pxc_node *node = pxc_node_require(study->root, "link", error);
    *self = (sweep){.job = job, .study = node ? pxc_link_study_read(study, node, error) : NULL};
    if (!self->study || !pxc_driver_finish_reading(&pxc_job_kind_link, study, &self->seed, error))
        return false;
    self->tallies =
        PXC_NEW(study->arena, tally, self->study->receivers.count * self->study->skews.count);
    self->line = self->study->line ? pxc_link_line_read(study, self->study->line, error) : NULL;
    return self->line || !self->study->line;
}

static bool simulate_line(sweep *self, pxc_error *error)
{
    if (!self->line)
        return true;
    if (!pxc_link_line_simulate(self->line, pxc_pool_simulator(pxc_job_pool(self->job)), error))
        return false;
    for (size_t pattern = 0; pattern < PXC_LINK_PATTERNS; pattern++)
        self->study->link.shifts[pattern] = self->line->shifts[pattern];
    return true;
}

static uint32_t draw_data(const pxc_link *link, pxc_stream *stream)
{
    return (uint32_t)(pxc_stream_bits(stream) >> (64 - link->format.data_bits));
}

/* A skew's packets follow from its value, so all receivers and all sweeps meet the same ones. */
static bool send_packets(void *context, size_t index, pxc_simulator *simulator, pxc_error *error)
{
    (void)simulator;
    const sweep *self = context;
    const pxc_link_study *study = self->study;
    const pxc_receiver *receiver = &study->receivers.at[index / study->skews.count];
    const double skew = study->skews.at[index % study->skews.count];
    const pxc_stream packets =
        pxc_stream_at(pxc_stream_new(self->seed), (uint64_t)llround(skew * 1e9));
    tally sum = {0};
    for (size_t i = 0; i < study->packets; i++) {
        if (atomic_load(&self->job->cancelled))
            return pxc_fail(error, PXC_INTERRUPTED, "interrupted");
        pxc_stream stream = pxc_stream_at(packets, i);
        const uint32_t data = draw_data(&study->link, &stream);
        const pxc_reception got =
            pxc_link_transfer(&study->link, receiver, skew, data, stream, &sum.bits);
        sum.fates[got.fate]++;
        sum.wrong += got.fate == PXC_PACKET_ACCEPTED && got.data != data;
    }
    self->tallies[index] = sum;
    return true;
}

static void set_interval(json_t *row, const char *name, size_t count, size_t sent)
{
    const pxc_interval interval = pxc_share_interval(count, sent);
    g_autofree char *low = g_strconcat(name, "_rate_low", NULL);
    g_autofree char *high = g_strconcat(name, "_rate_high", NULL);
    pxc_json_set_number(row, low, interval.low);
    pxc_json_set_number(row, high, interval.high);
}

static json_t *describe_point(const pxc_receiver *receiver, double skew, size_t sent,
                              const tally *sum)
{
    static const char *const causes[] = {[PXC_PACKET_NO_REPLY] = "no_reply",
                                         [PXC_PACKET_NO_START] = "no_start",
                                         [PXC_PACKET_NO_AGREEMENT] = "no_agreement",
                                         [PXC_PACKET_BAD_CHECKSUM] = "bad_checksum"};
    static const char *const names[] = {"accepted", "dropped", "wrong"};
    const size_t accepted = sum->fates[PXC_PACKET_ACCEPTED];
    const size_t counts[] = {accepted, sent - accepted, sum->wrong};
    json_t *row = json_object();
    pxc_json_set_number(row, "skew", skew);
    pxc_json_set_count(row, "sent", sent);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        pxc_json_set_count(row, names[i], counts[i]);
    pxc_json_set_text(row, "phases", receiver->name);
    pxc_json_set_text(row, "policy", pxc_policy_name(receiver->policy));
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        set_interval(row, names[i], counts[i], sent);
    for (size_t i = 0; i < G_N_ELEMENTS(causes); i++)
        pxc_json_set_count(row, causes[i], sum->fates[i]);
    pxc_json_set_count(row, "bits", sum->bits.bits);
    pxc_json_set_count(row, "bit_errors", sum->bits.errors);
    pxc_json_set_number(row, "bit_errors_expected", sum->bits.expected);
    return row;
}

static void describe_receiver(const sweep *self, size_t index, json_t *document)
{
    const pxc_link_study *study = self->study;
    const pxc_receiver *receiver = &study->receivers.at[index];
    size_t dropped = 0;
    size_t wrong = 0;
    size_t clean = 0;
    size_t most_lost = 0;
    double worst_skew = NAN;
    for (size_t i = 0; i < study->skews.count; i++) {
        const tally *sum = &self->tallies[index * study->skews.count + i];
        const size_t lost = study->packets - sum->fates[PXC_PACKET_ACCEPTED] + sum->wrong;
        json_array_append_new(pxc_json_array(document, "points"),
                              describe_point(receiver, study->skews.at[i], study->packets, sum));
        dropped += lost - sum->wrong;
        wrong += sum->wrong;
        clean += !lost;
        worst_skew = lost > most_lost ? study->skews.at[i] : worst_skew;
        most_lost = MAX(most_lost, lost);
    }
    json_t *summary = pxc_json_object(document, "summary");
    json_t *out = json_object();
    json_array_append_new(pxc_json_array(pxc_json_object(summary, "link"), "receivers"), out);
    const double worst = (double)most_lost / (double)study->packets;
    pxc_json_set_text(out, "phases", receiver->name);
    pxc_json_set_text(out, "policy", pxc_policy_name(receiver->policy));
    json_object_set_new(out, "offsets", pxc_json_numbers(receiver->offsets, receiver->phases));
    pxc_json_set_count(out, "sent", study->packets * study->skews.count);
    pxc_json_set_count(out, "dropped", dropped);
    pxc_json_set_count(out, "wrong", wrong);
    pxc_json_set_count(out, "clean_skews", clean);
    pxc_json_set_number(out, "worst_skew", worst_skew);
    pxc_json_set_number(out, "worst_loss", worst);
    pxc_json_set_number(out, "worst_loss_high", pxc_share_interval(most_lost, study->packets).high);
    if (worst > study->max_loss)
        pxc_json_add_text(summary, "missed",
                          "phases %s under policy %s loses %s at skew %g, over the limit of %s",
                          receiver->name, pxc_policy_name(receiver->policy),
                          pxc_number_percent(worst).text, worst_skew,
                          pxc_number_percent(study->max_loss).text);
}

static void describe_line(const pxc_link_line *line, json_t *out, json_t *document)
{
    pxc_json_set_number(out, "bit_rate", 1 / line->bit_time);
    pxc_json_set_number(out, "delay", line->delay * line->bit_time);
    pxc_json_set_number(out, "edge_spread", line->spread);
    pxc_json_set_number(out, "eye_height", line->eye_height);
    json_object_set_new(document, "wave", pxc_json_numbers(line->wave, PXC_LINE_POINTS));
    for (size_t pattern = 0; pattern < PXC_LINK_PATTERNS; pattern++) {
        char bits[PXC_LINK_PATTERN_BITS + 1] = "";
        for (size_t i = 0; i < PXC_LINK_PATTERN_BITS; i++)
            bits[PXC_LINK_PATTERN_BITS - 1 - i] = pattern >> i & 1 ? '1' : '0';
        if (pxc_link_ends_in_edge(pattern))
            json_array_append_new(
                pxc_json_array(document, "edges"),
                json_pack("{ss sf}", "pattern", bits, "shift", line->shifts[pattern]));
    }
}

/* How far some packets' edges fall from where the first phase, at skew 0, samples them. */
static json_t *draw_edges(const sweep *self)
{
    const pxc_link *link = &self->study->link;
    const double wander = hypot(link->wander, pxc_link_clock_error(link));
    pxc_stream stream = pxc_stream_named(pxc_stream_new(self->seed), "eye");
    json_t *times = json_array();
    for (size_t i = 0; i < EYE_PACKETS; i++) {
        const uint64_t packet = pxc_packet_make(link->format, draw_data(link, &stream));
        const double late = wander * pxc_stream_normal(&stream);
        for (size_t bit = 0; bit <= pxc_packet_length(link->format); bit++) {
            const double time = late + pxc_link_edge_shift(link, packet, bit) -
                                link->drift * (double)bit +
                                link->jitter * pxc_stream_normal(&stream);
            if (!isnan(time))
                json_array_append_new(times, json_real(time - round(time)));
        }
    }
    return times;
}

static json_t *describe(const sweep *self)
{
    const pxc_link *link = &self->study->link;
    json_t *document = json_object();
    json_t *summary = pxc_json_object(document, "summary");
    json_t *out = pxc_json_object(summary, "link");
    pxc_json_set_count(summary, "seed", self->seed);
    pxc_json_set_count(out, "packets", self->study->packets);
    pxc_json_set_count(out, "skews", self->study->skews.count);
    pxc_json_set_count(out, "packet_bits", pxc_packet_length(link->format));
    pxc_json_set_count(out, "data_bits", link->format.data_bits);
    pxc_json_set_count(out, "checksum_bits", link->format.checksum_bits);
    pxc_json_set_number(out, "window", link->window);
    pxc_json_set_number(out, "jitter", link->jitter);
    pxc_json_set_number(out, "wander", link->wander);
    pxc_json_set_number(out, "drift", link->drift);
    pxc_json_set_number(out, "clock_error", pxc_link_clock_error(link));
    for (size_t i = 0; i < self->study->receivers.count; i++)
        describe_receiver(self, i, document);
    if (self->line)
        describe_line(self->line, pxc_json_object(out, "line"), document);
    json_object_set_new(document, "eye", draw_edges(self));
    return document;
}

static bool check(pxc_job *job, pxc_study *study, pxc_error *error)
{
    sweep self;
    if (!load(&self, job, study, error) || !simulate_line(&self, error))
        return false;
    g_string_append_printf(job->digest, "%s\nreceivers:", study->title);
    PXC_EACH (receiver, self.study->receivers)
        g_string_append_printf(job->digest, " %s/%s", receiver->name,
                               pxc_policy_name(receiver->policy));
    if (self.line)
        g_string_append_printf(job->digest, "\nline: an eye of %s; edges spread over %.3f bit",
                               pxc_number_si(self.line->eye_height, "V").text, self.line->spread);
    pxc_driver_ready(job, study,
                     pxc_arena_printf(study->arena,
                                      "pixchar link would send each receiver %zu packets of %zu "
                                      "bits at each of %zu skews",
                                      self.study->packets,
                                      pxc_packet_length(self.study->link.format),
                                      self.study->skews.count));
    return true;
}

static bool run(pxc_job *job, pxc_study *study, pxc_error *error)
{
    sweep self;
    if (!load(&self, job, study, error) || !pxc_job_claim_folder(job, study->name, error) ||
        !simulate_line(&self, error) ||
        !pxc_pool_run(pxc_job_pool(job), "sending",
                      self.study->receivers.count * self.study->skews.count, send_packets, &self,
                      error))
        return false;
    g_autoptr(json_t) document = describe(&self);
    return pxc_driver_store(job, &pxc_job_kind_link, study, document, error);
}

static bool publish(pxc_job *job, pxc_store *store, pxc_error *error)
{
    g_autoptr(json_t) document = pxc_driver_open(job, &pxc_job_kind_link, store, error);
    if (!document ||
        !pxc_driver_write_table(job, "link.csv", json_object_get(document, "points"), error) ||
        !pxc_driver_write_table(job, "edges.csv", json_object_get(document, "edges"), error))
        return false;
    const json_t *link = json_object_get(job->summary, "link");
    const json_t *receivers = json_object_get(link, "receivers");
    size_t clean = 0;
    for (size_t i = 0; i < json_array_size(receivers); i++)
        clean += pxc_json_get_number(json_array_get(receivers, i), "worst_loss") == 0;
    const size_t skews = pxc_json_get_count(link, "skews");
    pxc_driver_judge(
        job, pxc_arena_printf(job->arena, "Done: %zu of %s lost nothing, in %s at %s%s.", clean,
                              pxc_number_count(json_array_size(receivers), "receiver").text,
                              pxc_number_count(pxc_json_get_count(link, "packets"), "packet").text,
                              skews == 1 ? "" : "each of ", pxc_number_count(skews, "skew").text));
    g_autoptr(pxc_page) page = pxc_page_new(job->summary);
    pxc_report_link(page, link, document);
    pxc_digest_link(job->digest, link);
    return pxc_job_write_report(job, page, error);
}

const pxc_job_kind pxc_job_kind_link = {
    .name = "link", .key = "link", .check = check, .run = run, .publish = publish};
