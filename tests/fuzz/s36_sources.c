/* The input is System/36 assembler, then a procedure, and then what is typed at a command station.
 * The examples are its library. */
#include "tests/unit/s36/stand_in.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    FILE *nowhere = fopen("/dev/null", "w");
    FILE *keyboard = size ? fmemopen((void *)bytes, size, "r") : NULL;
    struct stand_in system;

    stand_in_begin(&system, NULL, nowhere, nowhere);
    system.folder = "iso/examples/s36";
    system.file_bytes_max = 1 << 18;
    stand_in_put(&system, "HOST/x.s36", bytes, size);
    stand_in_put(&system, "HOST/x.ocl", bytes, size);

    system.patience = 50;
    stand_in_run(&system, 4, (char *[]){"HOST/x.s36", "LIST", "MAP", "REGION=20"});
    system.patience = 300;
    stand_in_run(&system, 2, (char *[]){"HOST/x.ocl", "A,2"});
    system.patience = 100;
    system.input = keyboard;
    ocl_command_station(&system.host, NULL);

    stand_in_end(&system);
    if (keyboard)
        fclose(keyboard);
    fclose(nowhere);
    return 0;
}
