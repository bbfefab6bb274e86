/* qwc as FWC. See docs/embedding.md. MIT licence. */
#ifndef FWC_VM_H
#define FWC_VM_H

#include "qwc-vm.h"

static inline void fwcInit(void) { qwc_init_dialect("fwc"); }

#endif
