/* Finds what is installed along with pixchar, even if the installation has been moved. */
#pragma once

/* The path of name, which an installation keeps in that folder of its prefix, and a checkout in its
 * build folder or at its top. If it is nowhere, the path that was configured. The caller frees it.
 */
char *pxc_installed_path(const char *folder, const char *name);
