/* qwc, a Forth to embed in C and C++. See docs/embedding.md. MIT licence. */
#ifndef QWC_VM_H
#define QWC_VM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A machine. Use it from one thread at a time; only qwc_interrupt may come from another. */
typedef struct qwc_vm qwc_vm;
typedef int64_t qwc_cell;

/* QWC_OK, a Forth-2012 throw code, or one of qwc's own from -256 down. */
typedef int64_t qwc_result;
enum {
    QWC_OK = 0,
    QWC_ABORT = -1,
    QWC_ABORT_MESSAGE = -2,
    QWC_STACK_OVERFLOW = -3,
    QWC_STACK_UNDERFLOW = -4,
    QWC_RETURN_OVERFLOW = -5,
    QWC_RETURN_UNDERFLOW = -6,
    QWC_LOOP_STACK = -7,
    QWC_OUT_OF_MEMORY = -8,
    QWC_INVALID_ADDRESS = -9,
    QWC_DIVISION_BY_ZERO = -10,
    QWC_OUT_OF_RANGE = -11,
    QWC_UNDEFINED = -13,    /* no word has that name */
    QWC_REFUSED = -21,      /* the action is not allowed, or not while a run is in progress */
    QWC_UNBALANCED = -22,
    QWC_STOPPED = -28,      /* by an interrupt or by the budget */
    QWC_FILE_ERROR = -37,
    QWC_NOT_FOUND = -38,
    QWC_FLOAT_OVERFLOW = -44,
    QWC_FLOAT_UNDERFLOW = -45,
    QWC_EXIT = -256,        /* the program ended itself */
    QWC_SETUP = -257,       /* impossible settings, or an unreadable file */
    QWC_MISUSE = -258,      /* a null argument, or a call from a console callback */
    QWC_PANIC = -259,       /* a bug in qwc; free the machine */
    QWC_DEADLOCK = -260     /* every task is waiting for another */
};

/* A machine's settings. Zero the struct first: a zero field means the default. */
typedef struct qwc_config {
    const char *dialect;    /* qwc, fwc, qwc62, cf, dwc or forth2012 */
    unsigned cell_bits;     /* 32 or 64 */
    size_t memory, heap;    /* bytes */
    const char *boot;       /* Forth to run in place of the built-in boot file; may be empty */
    int no_jit;
    /* The console. write returns 0 on success. read returns a count of bytes, 0 at the end of input, or -1
       on failure. If write is null, output goes to standard output. If read is null, there is no input. */
    int (*write)(void *user, const char *bytes, size_t length);
    ptrdiff_t (*read)(void *user, char *buffer, size_t size);
    void *user;
    /* For `key?`: returns nonzero if read would return at once. If null, input always counts as ready. */
    int (*ready)(void *user);
    const char *const *arguments;   /* arg0, arg1 and so on, ended by a null, as main's argv is */
    size_t access;                  /* as for qwc_allow, but also applies to the boot file */
    /* Nonzero lets programs compile and call C. They can then do anything that this process can, and crash it. */
    size_t allows_c;
} qwc_config;

/* read returns this if it has no input yet. That pauses a run under qwc_resume, and fails any other run. */
enum { QWC_NO_INPUT_YET = -2 };

/* Creates a machine. config may be null. *vm is set even on failure, so that qwc_last_error works, and must
   always be freed with qwc_free. */
qwc_result qwc_new(const qwc_config *config, qwc_vm **vm);
/* Later versions add fields to qwc_config. The macro passes the size that this program was compiled with. */
qwc_result qwc_new_sized(size_t config_size, const qwc_config *config, qwc_vm **vm);
#define qwc_new(...) qwc_new_sized(sizeof(qwc_config), __VA_ARGS__)
qwc_result qwc_free(qwc_vm *vm);

enum { QWC_FILES = 1, QWC_SHELL = 2, QWC_ENVIRONMENT = 4 };
qwc_result qwc_allow(qwc_vm *vm, unsigned access);      /* grants exactly these; the default is none */

qwc_result qwc_eval(qwc_vm *vm, const char *source);
qwc_result qwc_run_file(qwc_vm *vm, const char *path);
qwc_result qwc_run_input(qwc_vm *vm);                   /* interprets input up to its end or an error */
qwc_result qwc_find(qwc_vm *vm, const char *name, qwc_cell *token);
qwc_result qwc_call(qwc_vm *vm, qwc_cell token);
qwc_result qwc_finish(qwc_vm *vm);                      /* call last: saves standard Forth's blocks */
qwc_result qwc_interrupt(qwc_vm *vm);
qwc_result qwc_set_warnings(qwc_vm *vm, int warns);     /* the stack checker; off by default */
qwc_result qwc_set_budget(qwc_vm *vm, int64_t steps);   /* negative: no limit */
qwc_result qwc_budget(qwc_vm *vm, int64_t *steps);

/* Running in slices. qwc_start or qwc_start_call prepares a run, and qwc_resume advances it by `steps` steps,
   or without limit if `steps` is negative. An error ends the run. A host word may call qwc_yield to pause
   the run, and qwc_cancel discards a paused run. */
enum { QWC_DONE, QWC_OUT_OF_STEPS, QWC_YIELDED, QWC_AWAITING_INPUT };
qwc_result qwc_start(qwc_vm *vm, const char *source);
qwc_result qwc_start_call(qwc_vm *vm, qwc_cell token);
qwc_result qwc_resume(qwc_vm *vm, int64_t steps, int *progress);
qwc_result qwc_yield(qwc_vm *vm);
qwc_result qwc_cancel(qwc_vm *vm);

qwc_result qwc_push(qwc_vm *vm, qwc_cell value);
qwc_result qwc_pop(qwc_vm *vm, qwc_cell *value);
qwc_result qwc_depth(qwc_vm *vm, size_t *depth);
qwc_result qwc_peek(qwc_vm *vm, size_t depth, qwc_cell *value);     /* depth 0 is the top */
qwc_result qwc_push_float(qwc_vm *vm, double value);
qwc_result qwc_pop_float(qwc_vm *vm, double *value);
qwc_result qwc_float_depth(qwc_vm *vm, size_t *depth);
qwc_result qwc_fetch(qwc_vm *vm, qwc_cell address, qwc_cell *value);
qwc_result qwc_store(qwc_vm *vm, qwc_cell address, qwc_cell value);
qwc_result qwc_read(qwc_vm *vm, qwc_cell address, void *buffer, size_t length);
qwc_result qwc_write(qwc_vm *vm, qwc_cell address, const void *bytes, size_t length);
/* *text points into the machine, and is valid until the next call on it. */
qwc_result qwc_read_string(qwc_vm *vm, qwc_cell address, const char **text);
qwc_result qwc_new_string(qwc_vm *vm, const char *text, qwc_cell *address);
qwc_result qwc_free_string(qwc_vm *vm, qwc_cell address);

/* A host word is a Forth word written in C. It may use the machine, and Forth's output is flushed before it
   runs. Any result but QWC_OK is thrown. If a call inside the word has just failed with the same code, the
   throw keeps that call's message. */
typedef qwc_result (*qwc_word)(qwc_vm *vm, void *user);
qwc_result qwc_define(qwc_vm *vm, const char *name, qwc_word action, void *user);
qwc_result qwc_define_constant(qwc_vm *vm, const char *name, qwc_cell value);
/* Gives the word that was defined last a stack comment, such as "n1 n2 -- n3", for the checker and for help. */
qwc_result qwc_set_effect(qwc_vm *vm, const char *effect);

/* Saves the machine and any paused run as an image. *image is valid until the next qwc_save or qwc_free. */
qwc_result qwc_save(qwc_vm *vm, const uint8_t **image, size_t *size);
/* qwc_restore is like qwc_new, but starts from an image, which need not be trusted. The links supply the C
   function for each of the image's host words. In config, dialect, cell_bits and boot are ignored, and
   memory is the most that the image may need. */
typedef struct qwc_link { const char *name; qwc_word action; void *user; } qwc_link;
qwc_result qwc_restore_sized(size_t config_size, const qwc_config *config, const uint8_t *image, size_t size,
                             const qwc_link *links, size_t link_count, qwc_vm **vm);
#define qwc_restore(...) qwc_restore_sized(sizeof(qwc_config), __VA_ARGS__)

enum { QWC_KIND_THROW = 1, QWC_KIND_INTERRUPTED, QWC_KIND_OUT_OF_STEPS, QWC_KIND_EXIT, QWC_KIND_SETUP };
/* A backtrace frame: a word or a source that was in progress when the error occurred. */
typedef struct qwc_frame {
    const char *word;       /* empty outside a definition */
    const char *file;       /* empty if the code has no source */
    size_t line, column;
    size_t count;           /* how many calls were at this location: more than 1 in recursion */
} qwc_frame;
typedef struct qwc_error {
    qwc_result code;
    int kind;
    int exit_status;        /* with QWC_KIND_EXIT */
    const char *message;    /* one line */
    const char *report;     /* the full text: location, source line, calling words and hint */
    const char *backtrace;  /* the calling words, innermost first, with blanks between */
    const char *file;       /* empty if the error has no source location */
    size_t line, column;
    const char *hint;       /* empty if there is none */
    const qwc_frame *frames;    /* innermost first; file, line and column above are the text interpreter's */
    size_t frame_count;
    const qwc_cell *stack;      /* the top of the data stack as the failing word found it, bottom first */
    size_t stack_count;
} qwc_error;
/* Returns the latest error, which is valid until the next error, or null if there has been none. */
const qwc_error *qwc_last_error(qwc_vm *vm);

/* The API of the original C interpreter. It has one default machine, which uses standard input and output
   and reports errors on standard error. */
#pragma pack(push, 4)
typedef struct { qwc_cell xt; uint8_t sz, fl, ln; char nm[1]; } DE_T;   /* only xt and fl may be written */
#pragma pack(pop)
void qwcInit(void);                     /* starts afresh, with the built-in boot file */
void qwc_init_dialect(const char *dialect);     /* like qwcInit, for any dialect; fwc-vm.h etc. call it */
void outer(const char *source);         /* interprets source; a definition may span several calls */
void inner(qwc_cell pc);
/* For these two, a null name means the next word of the source. */
DE_T *addToDict(const char *name);      /* null on failure */
DE_T *findInDict(const char *name);     /* null if there is none */
void compileNum(qwc_cell number);
void addLit(const char *name, qwc_cell number);     /* defines a constant */
int nextWord(void);                     /* parses a word; returns its length, or 0 at the end */
const char *qwc_last_word(void);        /* the word that was parsed last; valid until the next */
qwc_vm *qwc_default(void);              /* the default machine, for qwc_eval etc.; do not free it */

#ifdef __cplusplus
}
#endif
#endif
