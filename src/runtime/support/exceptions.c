/* Cforall's exceptions. This text is copied into each unit that needs it; the linker keeps one copy of the state.

   `throw` works in two phases. It asks each enclosing `try`, innermost first, whether it takes the exception. Only
   then does it unwind the stack, which runs the cleanups of the frames on the way: destructors, `finally` clauses, and
   last the cleanup of the chosen `try`, which jumps to its clause. `throwResume` calls a handler and unwinds nothing. */
#ifndef __EXCEPTIONS
#error "compile this file with -fexceptions"
#endif

/* What the first member of every exception points to: `vtable( E )` of the prelude. */
struct __cfa_table {
  const void *type;
  unsigned long size;
  void (*copy)(void *, void *), (*destroy)(void *);
  const char *(*message)(void *);
} __attribute__((may_alias));

typedef int (*__cfa_matcher)(const void *type, void *object);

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
  const struct __cfa_table *table;
  void *object;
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
  thrown->table->destroy(thrown->object);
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

static inline const struct __cfa_table *__cfa_table_of(void *object) {
  const struct __cfa_table *table;
  __builtin_memcpy(&table, object, sizeof table);
  if (table) return table;
  __cfa_print_to(2, "Cforall: an exception was raised without its vtable\n");
  __builtin_abort();
}

static inline __attribute__((noreturn)) void __cfa_fail(const char *what, void *object) {
  __cfa_print_to(2, "Cforall: %s %s\n", what, __cfa_table_of(object)->message(object));
  __builtin_abort();
}

static inline int __cfa_keep_unwinding(int version, int actions, unsigned long class, struct __cfa_thrown *thrown) {
  enum { end_of_stack = 16 };
  if (actions & end_of_stack) __cfa_fail("code built without -fexceptions cannot catch", thrown->object);
  return 0;
}

static inline __attribute__((noreturn)) void __cfa_unwind(struct __cfa_thrown *thrown) {
  thrown->interrupted = __cfa_state.unwinding;
  __cfa_state.unwinding = thrown;
  __cfa_force_unwind(thrown->unwinder, __cfa_keep_unwinding, 0);
  __cfa_fail("cannot unwind the stack for", thrown->object);
}

/* Returns only if no `try` takes the exception. */
static inline void __cfa_raise(struct __cfa_thrown *thrown) {
  for (struct __cfa_try *record = __cfa_state.innermost; record; record = record->outer) {
    int clause = record->pick ? record->pick(thrown->table->type, thrown->object) : 0;
    if (clause == 0) continue;
    record->clause = clause;
    thrown->target = record;
    thrown->holders++;
    __cfa_unwind(thrown);
  }
}

static inline __attribute__((noreturn)) void __cfa_rethrow(struct __cfa_thrown *thrown) {
  __cfa_raise(thrown);
  __cfa_fail("unhandled exception", thrown->object);
}

static inline void __cfa_throw(void *object, void (*fallback)(void *)) {
  const struct __cfa_table *table = __cfa_table_of(object);
  /* A type's alignment divides its size. */
  unsigned long alignment = table->size & -table->size;
  struct __cfa_thrown *room = __builtin_calloc(1, sizeof *room + table->size + alignment);
  if (!room) __cfa_fail("out of memory for", object);
  room->table = table;
  room->object = (void *)(((unsigned long)(room + 1) + alignment - 1) & -alignment);
  room->holders = 1;
  table->copy(room->object, object);
  struct __cfa_thrown *thrown __attribute__((cleanup(__cfa_release))) = room;
  __cfa_raise(thrown);
  fallback(thrown->object);
}

static inline void __cfa_restore_resumer(struct __cfa_try **saved) {
  __cfa_state.resumer = *saved;
}

static inline int __cfa_find_resumer(const void *type, void *object) {
  struct __cfa_try *first __attribute__((cleanup(__cfa_restore_resumer))) = __cfa_state.resumer;
  for (struct __cfa_try *record = first; record; record = record->outer_resumer) {
    __cfa_state.resumer = record->outer_resumer;
    if (record->resume && record->resume(type, object)) return 1;
  }
  return 0;
}

static inline void __cfa_resume(void *object, void (*fallback)(void *)) {
  if (!__cfa_find_resumer(__cfa_table_of(object)->type, object)) fallback(object);
}
