/* Cforall's exceptions. This text is copied into each unit that needs it; the linker keeps one copy of the state.

   `throw` works in two phases. It asks each enclosing `try`, innermost first, whether it takes the exception. Only
   then does it unwind the stack, which runs the cleanups of the frames on the way: destructors, `finally` clauses, and
   last the cleanup of the chosen `try`, which jumps to its clause. `throwResume` calls a handler and unwinds nothing. */
#ifndef __EXCEPTIONS
#error "compile this file with -fexceptions"
#endif

typedef int (*__cfa_matcher)(const char *type, void *object);

struct __cfa_try {
  struct __cfa_try *outer;
  /* Differs from `outer` inside a resumption handler, which hides its own `try` and the inner ones. */
  struct __cfa_try *outer_resumer;
  __cfa_matcher pick, resume;
  /* What was being unwound when the `try` was entered, as it may be in a destructor. */
  struct __cfa_thrown *unwinding, *caught;
  int clause;
};

struct __cfa_thrown {
  /* The unwinder's `struct _Unwind_Exception`. */
  _Alignas(16) unsigned long unwinder[16];
  const char *type;
  void *object;
  void (*destroy)(void *);
  struct __cfa_try *target;
  /* The exception that was being unwound when this one was thrown. */
  struct __cfa_thrown *interrupted;
  int holders;
};

__attribute__((weak)) _Thread_local struct {
  struct __cfa_try *innermost, *resumer;
  struct __cfa_thrown *unwinding;
} __cfa_state;

extern int __cfa_force_unwind(void *, void *stop, void *) __asm__("_Unwind_ForcedUnwind");
extern int __cfa_print_to(int descriptor, const char *format, ...) __asm__("dprintf");

static inline struct __cfa_try *__cfa_enter(struct __cfa_try *record, __cfa_matcher pick, __cfa_matcher resume) {
  *record = (struct __cfa_try){ __cfa_state.innermost, __cfa_state.resumer, pick, resume, __cfa_state.unwinding };
  return __cfa_state.innermost = __cfa_state.resumer = record;
}

static inline void __cfa_release(struct __cfa_thrown **holder) {
  struct __cfa_thrown *thrown = *holder;
  if (--thrown->holders > 0) return;
  thrown->destroy(thrown->object);
  __builtin_free(thrown);
}

/* Returns whether the stack was being unwound to this `try`. */
static inline int __cfa_leave(struct __cfa_try *record) {
  struct __cfa_thrown *thrown = __cfa_state.unwinding;
  __cfa_state.innermost = record->outer;
  __cfa_state.resumer = record->outer_resumer;
  if (!thrown || thrown->target != record) return 0;
  record->caught = thrown;
  __cfa_state.unwinding = record->unwinding;
  /* An exception that leaves a destructor or a `finally` clause replaces the one that was being unwound. */
  for (struct __cfa_thrown *lost = thrown->interrupted, *next; lost != record->unwinding; lost = next) {
    next = lost->interrupted;
    __cfa_release(&lost);
  }
  return 1;
}

static inline __attribute__((noreturn)) void __cfa_fail(const char *what, const char *type) {
  /* A type's code is a letter, the length of its name, and the name. */
  int length = 0;
  for (type++; *type >= '0' && *type <= '9'; type++) length = length * 10 + *type - '0';
  __cfa_print_to(2, "Cforall: %s %.*s\n", what, length, type);
  __builtin_abort();
}

static inline int __cfa_keep_unwinding(int version, int actions, unsigned long class, struct __cfa_thrown *thrown) {
  enum { end_of_stack = 16 };
  if (actions & end_of_stack) __cfa_fail("code built without -fexceptions cannot catch", thrown->type);
  return 0;
}

static inline __attribute__((noreturn)) void __cfa_unwind(struct __cfa_thrown *thrown) {
  thrown->interrupted = __cfa_state.unwinding;
  __cfa_state.unwinding = thrown;
  __cfa_force_unwind(thrown->unwinder, __cfa_keep_unwinding, 0);
  __cfa_fail("cannot unwind the stack for", thrown->type);
}

/* Returns only if no `try` takes the exception. */
static inline void __cfa_raise(struct __cfa_thrown *thrown) {
  for (struct __cfa_try *record = __cfa_state.innermost; record; record = record->outer) {
    int clause = record->pick ? record->pick(thrown->type, thrown->object) : 0;
    if (clause == 0) continue;
    record->clause = clause;
    thrown->target = record;
    thrown->holders++;
    __cfa_unwind(thrown);
  }
}

static inline __attribute__((noreturn)) void __cfa_rethrow(struct __cfa_thrown *thrown) {
  __cfa_raise(thrown);
  __cfa_fail("unhandled exception", thrown->type);
}

static inline void __cfa_throw(const char *type, void *object, unsigned long size, unsigned long alignment,
                               void (*copy)(void *, void *), void (*destroy)(void *), void (*fallback)(void *)) {
  struct __cfa_thrown *thrown __attribute__((cleanup(__cfa_release))) =
    __builtin_calloc(1, sizeof *thrown + size + alignment);
  if (!thrown) __cfa_fail("out of memory for", type);
  thrown->type = type;
  thrown->object = (void *)(((unsigned long)(thrown + 1) + alignment - 1) & -alignment);
  thrown->destroy = destroy;
  thrown->holders = 1;
  copy(thrown->object, object);
  __cfa_raise(thrown);
  if (!fallback) __cfa_fail("unhandled exception", type);
  fallback(thrown->object);
}

static inline void __cfa_restore_resumer(struct __cfa_try **saved) {
  __cfa_state.resumer = *saved;
}

static inline int __cfa_find_resumer(const char *type, void *object) {
  struct __cfa_try *first __attribute__((cleanup(__cfa_restore_resumer))) = __cfa_state.resumer;
  for (struct __cfa_try *record = first; record; record = record->outer_resumer) {
    __cfa_state.resumer = record->outer_resumer;
    if (record->resume && record->resume(type, object)) return 1;
  }
  return 0;
}

static inline void __cfa_resume(const char *type, void *object, unsigned long size, unsigned long alignment,
                                void (*copy)(void *, void *), void (*destroy)(void *), void (*fallback)(void *)) {
  if (__cfa_find_resumer(type, object)) return;
  if (fallback) fallback(object);
  else __cfa_throw(type, object, size, alignment, copy, destroy, 0);
}
