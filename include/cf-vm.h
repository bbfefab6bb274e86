/* qwc as CF. See docs/embedding.md. MIT licence. */
#ifndef CF_VM_H
#define CF_VM_H

#include "qwc-vm.h"

static inline void cfInit(void) { qwc_init_dialect("cf"); }

#endif
