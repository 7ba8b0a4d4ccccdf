/* A second line of defence behind the netlist reader, which lets no command through. */
#pragma once

/* From here on the process can start no program, and make or write no file. It can still empty its
 * current folder. Does nothing where the kernel lacks Landlock. */
void confine_to_folder(void);
