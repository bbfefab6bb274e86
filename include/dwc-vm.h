/* qwc as DWC. See docs/embedding.md. MIT licence. */
#ifndef DWC_VM_H
#define DWC_VM_H

#include "qwc-vm.h"

static inline void dwcInit(void) { qwc_init_dialect("dwc"); }

#endif
