/* Every function of qwc-vm.h. */
#define _POSIX_C_SOURCE 200809L
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "qwc-vm.h"

static char output[64];
static qwc_vm *current;
static int is_starved;

static int collect(void *user, const char *bytes, size_t length) {
    assert(qwc_push(current, 1) == QWC_MISUSE);
    strncat((char *)user, bytes, length);
    return 0;
}

static ptrdiff_t supply(void *user, char *buffer, size_t size) {
    (void)user, (void)size;
    if (is_starved) return QWC_NO_INPUT_YET;
    buffer[0] = 'k';
    return 1;
}

static qwc_result evaluate(qwc_vm *vm, void *source) {
    assert(qwc_free(vm) == QWC_MISUSE);
    return qwc_eval(vm, (const char *)source);
}

static qwc_result fail(qwc_vm *vm, void *user) {
    (void)vm, (void)user;
    return -9;
}

static qwc_result print(qwc_vm *vm, void *text) {
    (void)vm;
    printf("%s", (const char *)text);
    return QWC_OK;
}

static qwc_result yield(qwc_vm *vm, void *user) {
    (void)user;
    assert(qwc_cancel(vm) == QWC_REFUSED);
    return qwc_yield(vm);
}

static int never(void *user) {
    assert(user == output);
    return 0;
}

static void *read_a_byte(void *unused) {
    assert(getchar() == 'x');
    return unused;
}

static void *interrupt(void *vm) {
    assert(qwc_interrupt((qwc_vm *)vm) == QWC_OK);
    return NULL;
}

static qwc_cell pop(qwc_vm *vm) {
    qwc_cell value;
    assert(qwc_pop(vm, &value) == QWC_OK);
    return value;
}

static void data(qwc_vm *vm) {
    qwc_cell address, value;
    const char *text;
    char two[2];
    size_t depth;
    assert(!qwc_new_string(vm, "abcd", &address) && !qwc_write(vm, address, "X", 1));
    assert(!qwc_read_string(vm, address, &text) && !strcmp(text, "Xbcd"));
    assert(!qwc_read(vm, address + 1, two, 2) && !memcmp(two, "bc", 2));
    assert(!qwc_store(vm, address, -7) && !qwc_fetch(vm, address, &value) && value == -7);
    assert(!qwc_free_string(vm, address) && qwc_free_string(vm, address) == -9);
    assert(!qwc_define_constant(vm, "nine", 9) && !qwc_eval(vm, "nine cell key emit"));
    assert(!qwc_depth(vm, &depth) && depth == 2 && pop(vm) == 4 && pop(vm) == 9 && !strcmp(output, "k"));
    assert(!qwc_run_file(vm, "f.fth") && pop(vm) == 42 && qwc_run_file(vm, "none") == QWC_SETUP);
    assert(qwc_eval(vm, "include f.fth") == QWC_REFUSED);
    assert(!qwc_allow(vm, QWC_FILES) && !qwc_eval(vm, "include f.fth") && pop(vm) == 42);
}

static void stopping(qwc_vm *vm) {
    const qwc_error *error;
    int64_t steps;
    pthread_t thread;
    assert(qwc_eval(vm, ": a 0 @ ; : b a 1 ;\n b") == -9 && (error = qwc_last_error(vm)));
    assert(error->kind == QWC_KIND_THROW && error->line == 2 && error->column == 2);
    assert(!strcmp(error->backtrace, "a b") && !strcmp(error->file, "<eval>"));
    assert(error->frame_count == 3 && !strcmp(error->frames[1].word, "b") && error->frames[1].column == 15);
    assert(!*error->frames[2].word && error->frames[2].line == 2 && error->frames[0].count == 1);
    assert(error->stack_count == 1 && error->stack[0] == 0 && !qwc_set_warnings(vm, 0));
    assert(qwc_eval(vm, "5 (bye)") == QWC_EXIT && qwc_last_error(vm)->exit_status == 5);
    assert(!qwc_define(vm, "spin", evaluate, "begin again") && !qwc_set_budget(vm, 999));
    assert(qwc_eval(vm, "' spin catch") == QWC_STOPPED && qwc_last_error(vm)->kind == QWC_KIND_OUT_OF_STEPS);
    assert(!qwc_budget(vm, &steps) && steps == 0 && !qwc_set_budget(vm, -1));
    assert(!pthread_create(&thread, NULL, interrupt, vm));
    assert(qwc_eval(vm, "spin") == QWC_STOPPED && qwc_last_error(vm)->kind == QWC_KIND_INTERRUPTED);
    assert(!pthread_join(thread, NULL));
}

static void failing_words(qwc_vm *vm) {
    const qwc_error *error;
    assert(!qwc_define(vm, "fail", fail, NULL) && qwc_eval(vm, "123 @") == -9 && (error = qwc_last_error(vm)));
    assert(!qwc_eval(vm, "' fail catch") && pop(vm) == -9);
    assert(qwc_last_error(vm) == error && !strcmp(error->message, "invalid address 123"));
    assert(qwc_eval(vm, "fail") == -9 && !strcmp(qwc_last_error(vm)->message, "invalid address"));
    assert(!qwc_eval(vm, "key?") && !pop(vm));
    assert(qwc_eval(vm, "dupp") == QWC_UNDEFINED && strstr(qwc_last_error(vm)->hint, "`dup`"));
}

static int resume(qwc_vm *vm, int64_t steps) {
    int progress;
    assert(qwc_resume(vm, steps, &progress) == QWC_OK);
    return progress;
}

static void slices(qwc_vm *vm) {
    qwc_cell value;
    int progress;
    is_starved = 1;
    assert(!qwc_define(vm, "rest", yield, NULL) && !qwc_start(vm, "0 99 for 1+ next rest key +"));
    assert(resume(vm, 20) == QWC_OUT_OF_STEPS && qwc_start(vm, "") == QWC_REFUSED);
    assert(resume(vm, -1) == QWC_YIELDED && !qwc_peek(vm, 0, &value) && value == 99);
    assert(resume(vm, -1) == QWC_AWAITING_INPUT && qwc_peek(vm, 1, &value) == QWC_STACK_UNDERFLOW);
    is_starved = 0;
    assert(resume(vm, -1) == QWC_DONE && pop(vm) == 99 + 'k');
    double real;
    size_t floats;
    assert(!qwc_push_float(vm, 1.5) && !qwc_eval(vm, "require floats fdup f*") && !qwc_finish(vm));
    assert(!qwc_float_depth(vm, &floats) && floats == 1 && !qwc_pop_float(vm, &real) && real == 2.25);
    assert(qwc_pop_float(vm, &real) == QWC_FLOAT_UNDERFLOW);
    assert(!qwc_find(vm, "drop", &value) && !qwc_start_call(vm, value));
    assert(qwc_resume(vm, 9, &progress) == QWC_STACK_UNDERFLOW);
    assert(!qwc_start(vm, "begin again") && resume(vm, 99) == QWC_OUT_OF_STEPS && !qwc_cancel(vm));
    assert(resume(vm, 99) == QWC_DONE);
}

static void images(void) {
    qwc_link link = {"rest", yield, NULL};
    const uint8_t *image;
    size_t size;
    qwc_vm *vm, *copy;
    assert(!qwc_new(NULL, &vm) && !qwc_define(vm, "rest", yield, NULL) && !qwc_start(vm, "40 rest 2 + rest"));
    assert(resume(vm, -1) == QWC_YIELDED && !qwc_save(vm, &image, &size) && qwc_save(vm, NULL, &size) == QWC_MISUSE);
    assert(qwc_restore(NULL, image, size, NULL, 0, &copy) == QWC_SETUP);
    assert(strstr(qwc_last_error(copy)->message, "`rest`") && !qwc_free(copy));
    assert(qwc_restore(NULL, image, size - 1, &link, 1, &copy) == QWC_SETUP && !qwc_free(copy));
    assert(qwc_restore(NULL, NULL, size, &link, 1, &copy) == QWC_MISUSE && !qwc_free(copy));
    assert(!qwc_restore(NULL, image, size, &link, 1, &copy) && !qwc_free(vm));
    assert(resume(copy, -1) == QWC_YIELDED && pop(copy) == 42 && resume(copy, -1) == QWC_DONE && !qwc_free(copy));
}

/* A program may know less of qwc_config than the library does, or more. */
static void other_headers(void) {
    struct { qwc_config known; void *newer; } longer = {{0}, NULL};
    qwc_config *shorter = (qwc_config *)calloc(1, offsetof(qwc_config, ready));
    qwc_vm *vm;
    assert(!(qwc_new)(shorter, &vm) && !qwc_eval(vm, "key?") && pop(vm) == 1 && !qwc_free(vm));
    free(shorter);
    assert(!qwc_new_sized(sizeof longer, &longer.known, &vm) && !qwc_free(vm));
    longer.newer = &longer;
    assert(qwc_new_sized(sizeof longer, &longer.known, &vm) == QWC_SETUP && !qwc_free(vm));
}

/* Standard input is a pipe with nothing in it, on which another thread waits. */
static void standard_streams(void) {
    int ends[2];
    pthread_t thread;
    qwc_vm *vm = qwc_default();
    assert(!pipe(ends) && dup2(ends[0], 0) == 0 && !pthread_create(&thread, NULL, read_a_byte, NULL));
    assert(!qwc_define(vm, "print", print, "host ") && !qwc_eval(vm, "100 ms key? . print 2 ."));
    assert(write(ends[1], "x", 1) == 1 && !pthread_join(thread, NULL));
    assert(write(ends[1], "y", 1) == 1 && !qwc_eval(vm, "key? . key emit"));
}

static void misuse(qwc_vm *vm) {
    qwc_cell value;
    assert(qwc_new(NULL, NULL) == QWC_MISUSE && qwc_free(NULL) == QWC_MISUSE && !qwc_last_error(NULL));
    assert(qwc_eval(NULL, "") == QWC_MISUSE && qwc_eval(vm, NULL) == QWC_MISUSE);
    assert(qwc_interrupt(NULL) == QWC_MISUSE && qwc_define(vm, "x", NULL, NULL) == QWC_MISUSE);
    assert(qwc_read(vm, 8192, NULL, 1) == QWC_MISUSE && qwc_write(vm, 8192, NULL, 1) == QWC_MISUSE);
    assert(!qwc_push(vm, 3) && qwc_pop(vm, NULL) == QWC_MISUSE && pop(vm) == 3);
    assert(qwc_find(vm, "nothing", &value) == QWC_UNDEFINED && qwc_read(vm, 0, &value, 1) == -9);
}

static void original(void) {
    DE_T *entry;
    printf("C ");
    qwcInit();
    outer(": five");
    outer("5 . ; oops");
    entry = findInDict("FIVE");
    assert(entry && entry->ln == 4 && !strcmp(entry->nm, "five") && !findInDict("nothing"));
    inner(entry->xt);
    assert(addToDict("minus") && !addToDict(""));
    compileNum(-3);
    outer("0 , minus .");
    assert(!qwc_push(qwc_default(), 9) && qwc_free(qwc_default()) == QWC_MISUSE);
    outer(".");
    printf("C");
}

int main(void) {
    qwc_config config = {0};
    config.dialect = "nonesuch";
    assert(qwc_new(&config, &current) == QWC_SETUP && strstr(qwc_last_error(current)->message, "dwc"));
    assert(qwc_eval(current, "") == QWC_MISUSE && !qwc_free(current));

    config.dialect = "cf", config.cell_bits = 32, config.memory = 1 << 20;
    config.write = collect, config.read = supply, config.ready = never, config.user = output;
    assert(!qwc_new(&config, &current));
    data(current);
    stopping(current);
    failing_words(current);
    slices(current);
    misuse(current);
    assert(!qwc_free(current));
    images();
    other_headers();
    original();
    standard_streams();
    return 0;
}
