/* The system pack, mounted: one task at a time works on it, and users' permits are enforced. */
#pragma once

#include "kernel/fs/files.h"
#include "kernel/fs/rules/file.h"

struct volume *pack_volume_start(void);

/* Takes the pack's lock. Gives the reason instead, with the lock untaken, if it could not be
 * mounted. */
long pack_enter(struct pack **entered);
void pack_leave(void);

/* For power-off: the pack is left at rest, and locked. */
void pack_volume_stop(void);
