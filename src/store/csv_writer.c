#include "store/csv_writer.h"

#include "base/number.h"

#include <csv.h>
#include <string.h>

bool pxc_csv_open(pxc_csv *csv, const char *folder, const char *name, pxc_error *error)
{
    csv->row_started = false;
    return pxc_output_open(&csv->output, folder, name, error);
}

bool pxc_csv_finish(pxc_csv *csv, pxc_error *error)
{
    return pxc_output_finish(&csv->output, error);
}

static FILE *start_cell(pxc_csv *csv)
{
    if (csv->row_started)
        fputc(',', csv->output.stream);
    csv->row_started = true;
    return csv->output.stream;
}

void pxc_csv_text(pxc_csv *csv, const char *text)
{
    FILE *stream = start_cell(csv);
    if (!text || !*text)
        return;
    char *end = NULL;
    g_ascii_strtod(text, &end);
    const bool formula = *end && strchr("=+-@\t\r", text[strspn(text, " ")]);
    g_autofree char *safe = g_strconcat(formula ? "'" : "", text, NULL);
    if (strpbrk(safe, ",;\t\"\n\r"))
        csv_fwrite(stream, safe, strlen(safe));
    else
        fputs(safe, stream);
}

void pxc_csv_texts(pxc_csv *csv, ...)
{
    va_list texts;
    va_start(texts, csv);
    for (const char *text; (text = va_arg(texts, const char *));)
        pxc_csv_text(csv, text);
    va_end(texts);
}

void pxc_csv_number(pxc_csv *csv, double value)
{
    fputs(pxc_number_exact(value).text, start_cell(csv));
}

void pxc_csv_count(pxc_csv *csv, size_t count)
{
    fprintf(start_cell(csv), "%zu", count);
}

void pxc_csv_end_row(pxc_csv *csv)
{
    fputc('\n', csv->output.stream);
    csv->row_started = false;
}
