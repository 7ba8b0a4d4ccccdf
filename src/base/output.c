#include "base/output.h"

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
    output->partial_path = g_strdup_printf("%s/.%s.partial", folder, name);
    output->stream = fopen(output->partial_path, "we");
    if (output->stream)
        return true;
    pxc_fail_errno(error, "write", output->path);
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
