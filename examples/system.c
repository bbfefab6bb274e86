/* A whole Forth system over the library: system [BOOT-FILE [ARGS...]], and then lines from standard input. */
#include <stdio.h>
#include <stdlib.h>

#include "qwc-vm.h"

enum { GO_ON = -1 };

/* The text of a file, or null. */
static char *read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    long size = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    char *text = size >= 0 && !fseek(file, 0, SEEK_SET) ? (char *)calloc((size_t)size + 1, 1) : NULL;
    if (text && fread(text, 1, (size_t)size, file) != (size_t)size) {
        free(text);
        text = NULL;
    }
    if (file) fclose(file);
    return text;
}

/* One byte at a time, since fread would wait for all that it is asked for. */
static ptrdiff_t read_byte(void *user, char *buffer, size_t size) {
    (void)user, (void)size;
    return (ptrdiff_t)fread(buffer, 1, 1, stdin);
}

/* Reports an error. Gives the exit status if it was `bye`, and else the status that is passed. */
static int status_after(qwc_vm *vm, int otherwise) {
    const qwc_error *error = qwc_last_error(vm);
    if (error->kind == QWC_KIND_EXIT) return error->exit_status;
    fprintf(stderr, "%s\n", error->report);
    return otherwise;
}

int main(int argc, char **argv) {
    char *boot = argc > 1 ? read_file(argv[1]) : NULL;
    if (argc > 1 && !boot) {
        perror(argv[1]);
        return 2;
    }
    qwc_config config = {0};
    config.boot = boot;
    config.arguments = (const char *const *)argv;
    config.access = QWC_FILES | QWC_SHELL | QWC_ENVIRONMENT;
    config.read = read_byte;

    qwc_vm *vm;
    int status = qwc_new(&config, &vm) == QWC_OK ? GO_ON : status_after(vm, 1);
    while (status == GO_ON) status = qwc_run_input(vm) == QWC_OK ? 0 : status_after(vm, GO_ON);
    qwc_free(vm);
    free(boot);
    return status;
}
