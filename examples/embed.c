/* Forth inside a C or C++ program. docs/embedding.md says how to build this. */
#include <stdio.h>
#include <stdlib.h>

#include "qwc-vm.h"

static void check(qwc_vm *vm, qwc_result result) {
    if (result != QWC_OK) {
        fprintf(stderr, "%s\n", qwc_last_error(vm)->report);
        exit(1);
    }
}

/* A host word: ( n -- n*factor ) */
static qwc_result scale(qwc_vm *vm, void *factor) {
    qwc_cell n;
    qwc_result result = qwc_pop(vm, &n);
    return result != QWC_OK ? result : qwc_push(vm, n * *(int *)factor);
}

int main(void) {
    qwc_vm *vm;
    qwc_cell token, sum;
    int factor = 3;

    qwc_result made = qwc_new(NULL, &vm);
    check(vm, made);
    check(vm, qwc_define(vm, "scale", scale, &factor));
    check(vm, qwc_eval(vm, ": total ( n -- sum ) 0 swap for i scale + next ;"));

    check(vm, qwc_find(vm, "total", &token));
    check(vm, qwc_push(vm, 200000));
    check(vm, qwc_call(vm, token));
    check(vm, qwc_pop(vm, &sum));
    printf("total: %lld\n", (long long)sum);

    /* Faults and endless loops are results, and the machine goes on. */
    if (qwc_eval(vm, "1 0 /") != QWC_OK) {
        const qwc_error *error = qwc_last_error(vm);
        printf("%d at column %d: %s\n", (int)error->code, (int)error->column, error->message);
    }
    qwc_set_budget(vm, 100000);
    if (qwc_eval(vm, "begin again") == QWC_STOPPED) {
        printf("%s\n", qwc_last_error(vm)->message);
    }
    qwc_free(vm);

    /* The original's interface. */
    qwcInit();
    outer(": square dup * ; 7 square . cr");
    return 0;
}
