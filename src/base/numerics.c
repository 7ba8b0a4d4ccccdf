#include "base/numerics.h"

#include <glib.h>
#include <gsl/gsl_errno.h>

locale_t pxc_numerics_enter(void)
{
    static GMutex lock;
    static locale_t plain;
    g_mutex_lock(&lock);
    if (!plain) {
        plain = newlocale(LC_ALL_MASK, "C", NULL);
        gsl_set_error_handler_off();
    }
    g_mutex_unlock(&lock);
    return uselocale(plain);
}

void pxc_numerics_leave(locale_t previous)
{
    uselocale(previous);
}
