/* The originals' interface in each dialect. */
#include <assert.h>
#include <string.h>

#include "cf-vm.h"
#include "dwc-vm.h"
#include "fwc-vm.h"

static qwc_result seven(qwc_vm *vm, void *user) {
    (void)vm, (void)user;
    assert(addToDict(NULL));
    compileNum(7);
    outer("0 ,");
    return QWC_OK;
}

static qwc_result is_known(qwc_vm *vm, void *user) {
    (void)user;
    return qwc_push(vm, findInDict(NULL) != NULL);
}

static qwc_result length(qwc_vm *vm, void *user) {
    int count = nextWord();
    (void)user;
    assert(strlen(qwc_last_word()) == (size_t)count);
    return qwc_push(vm, count);
}

int main(void) {
    void (*starts[])(void) = {qwcInit, fwcInit, cfInit, dwcInit};
    for (int n = 0; n < 4; n++) {
        starts[n]();
        addLit("far", -100000);
        assert(!qwc_define(qwc_default(), "seven", seven, NULL));
        assert(!qwc_define(qwc_default(), "known?", is_known, NULL));
        assert(!qwc_define(qwc_default(), "length", length, NULL));
        outer("' system . far . seven s s . known? dup . known? no-such . length abc . length");
        outer(". cr");
        assert(nextWord() == 0 && !findInDict(NULL));
    }
    return 0;
}
