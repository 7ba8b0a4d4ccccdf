/* Runs a study through libpixchar and prints its summary.
 *     cc run_study.c $(pkg-config --cflags --libs pixchar) -o run_study
 *     ./run_study charge_transfer.yaml runs/example samples=20 */
#include <locale.h>
#include <pixchar/pixchar.h>
#include <stdio.h>

int main(int count, char **arguments)
{
    if (count < 3) {
        fputs("usage: run_study STUDY FOLDER [KEY=VALUE...]\n", stderr);
        return PXC_BAD_INPUT;
    }
    setlocale(LC_ALL, ""); /* the library's numbers do not depend on it */
    pxc_job *job = pxc_job_new();
    for (int i = 3; i < count; i++)
        pxc_job_override(job, arguments[i]);
    pxc_error error;
    const pxc_status status = pxc_job_run(job, arguments[1], arguments[2], &error);
    if (pxc_job_summary(job))
        puts(pxc_job_summary(job));
    if (status != PXC_OK)
        fprintf(stderr, "%s\n", error.message);
    pxc_job_free(job);
    return (int)status;
}
