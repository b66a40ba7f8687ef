/* Where a tape stands, for a drive that outlasts the job that uses it. */
#pragma once

#include "emu/s370/io/device.h"

struct s370_tape_place {
    bool is_loaded;
    size_t blocks; /* and marks, between the load point and the head */
};

struct s370_tape_place s370_tape_place(const struct s370_device *device);

/* Moves the tape to that place, or to its end. */
void s370_tape_wind(struct s370_device *device, size_t blocks);
