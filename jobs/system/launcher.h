/* Lines to the launcher, on its control channel. docs/launcher.md has the protocol. */
#pragma once

/* Does nothing when the ISO was booted without the launcher. */
void launcher_tell(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
