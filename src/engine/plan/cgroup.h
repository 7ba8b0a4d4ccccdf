/* The memory that a container or a scheduler allows this process. */
#pragma once

/* In bytes, under cgroup v2 or v1 and with the limits of all ancestors; infinite if there is none.
 * It counts as much of the machine's swap as may be used. root is put before each path: "" but in
 * tests. */
double pxc_cgroup_memory(const char *root, double machine_swap);
