#include "base/output.h"

#include <fcntl.h>
#include <unistd.h>

static void forget(pxc_output *output)
{
    g_free(output->path);
    g_free(output->partial_path);
    *output = (pxc_output){0};
}

bool pxc_output_open(pxc_output *output, const char *folder, const char *name, pxc_error *error)
{
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return pxc_fail_errno(error, "make the folder", folder);
    output->path = g_build_filename(folder, name, NULL);
    /* A name of its own, since a report may be written while its run is ending. */
    output->partial_path = g_build_filename(folder, PXC_PARTIAL_PREFIX "XXXXXX", NULL);
    const int file = g_mkstemp_full(output->partial_path, O_WRONLY | O_CLOEXEC, 0666);
    output->stream = file < 0 ? NULL : fdopen(file, "w");
    if (output->stream)
        return true;
    pxc_fail_errno(error, "write", output->path);
    if (file >= 0) {
        close(file);
        unlink(output->partial_path);
    }
    forget(output);
    return false;
}

bool pxc_output_finish(pxc_output *output, pxc_error *error)
{
    bool whole = fflush(output->stream) == 0 && !ferror(output->stream) &&
                 fdatasync(fileno(output->stream)) == 0;
    whole = fclose(output->stream) == 0 && whole;
    whole = whole && rename(output->partial_path, output->path) == 0;
    if (!whole) {
        pxc_fail_errno(error, "write", output->path);
        unlink(output->partial_path);
    }
    forget(output);
    return whole;
}

bool pxc_output_write(const char *folder, const char *name, const char *text, pxc_error *error)
{
    pxc_output output;
    if (!pxc_output_open(&output, folder, name, error))
        return false;
    fputs(text, output.stream);
    return pxc_output_finish(&output, error);
}
