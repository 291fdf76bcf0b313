// What the reference compiler's driver sets up before it reads a `.cfa` file: macros, and wrappers around C headers.
import { SourceFile } from '../source/file.js';

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The C headers that the reference includes inside `extern "C"`. The names in any other one get mangled. */
export const wrappedHeaders: ReadonlySet<string> = new Set(
  words(`
    assert.h complex.h ctype.h errno.h fenv.h float.h gmp.h inttypes.h iso646.h limits.h locale.h malloc.h math.h
    pthread.h setjmp.h signal.h stdalign.h stdarg.h stdatomic.h stdbool.h stddef.h stdint.h stdio.h stdlib.h
    stdnoreturn.h string.h tgmath.h threads.h time.h uchar.h unistd.h unwind.h wchar.h wctype.h
    libltdl/lt_dlloader.h sys/mman.h sys/socket.h sys/time.h`),
);

/** Macros from the reference's own build configuration, which every program sees. */
export const leakedMacros: ReadonlyMap<string, string> = new Map([
  ...Object.entries({
    VERSION: '"1.0.0"',
    PACKAGE: '"cfa-cc"',
    PACKAGE_NAME: '"cfa-cc"',
    PACKAGE_STRING: '"cfa-cc 1.0.0"',
    PACKAGE_VERSION: '"1.0.0"',
    PACKAGE_TARNAME: '"cfa-cc"',
    PACKAGE_BUGREPORT: '"cforall@plg.uwaterloo.ca"',
    PACKAGE_URL: '""',
    STDC_HEADERS: '1',
    LT_OBJDIR: '".libs/"',
    CFA_PREFIX: '"/usr/local/"',
    CFA_BINDIR: '"/usr/local/bin/"',
    CFA_INCDIR: '"/usr/local/include/cfa/"',
    CFA_LIBDIR: '"/usr/local/lib/cfa/"',
  }),
  ...words('DLFCN INTTYPES STDINT STDLIB STRING STRINGS SYS_STAT SYS_TYPES UNISTD LINUX_IO_URING LINUX_RSEQ').map(
    (header) => [`HAVE_${header}_H`, '1'] as const,
  ),
]);

/** Macros that the reference defines on purpose. */
export const cforallMacros: ReadonlyMap<string, string> = new Map(
  Object.entries({
    __cforall: '1',
    __CFA__: '1',
    __CFORALL__: '1',
    __CFA_MAJOR__: '1',
    __CFA_MINOR__: '0',
    __CFA_PATCH__: '0',
    _GNU_SOURCE: '1',
    __int8_t_defined: '1',
    _STDBOOL_H: '',
    __bool_true_false_are_defined: '1',
    bool: '_Bool',
    true: '((_Bool)1)',
    false: '((_Bool)0)',
  }),
);

/** The macros that the reference's `<assert.h>` adds to C's. */
export const assertMacros: readonly string[] = ['assertf', 'verify', 'verifyf', 'verifyfail', 'warnf'];

export const cforallPredefined: SourceFile = virtualFile(
  '<cforall>',
  [...cforallMacros, ...leakedMacros].map(([name, value]) => `#define ${name} ${value}\n`).join(''),
);

const additions: Readonly<Record<string, string>> = {
  'stddef.h': '#undef NULL\n#define NULL 0\n',
  'stdbool.h': ['true', 'false']
    .map((name) => `#ifdef ${name}\n#define ${name} ${cforallMacros.get(name)}\n#endif\n`)
    .join(''),
  'assert.h': `#ifdef NDEBUG
#define assertf(test, ...) ((void)0)
#else
#define assertf(test, ...) ((test) ? (void)0 : abort(__VA_ARGS__))
#endif
#define verify(test) (void)0
#define verifyf(test, ...) (void)0
#define verifyfail(...) (void)0
#define warnf(test, ...) (void)0
`,
};

const wrappers = new Map<string, SourceFile>();

/** The header that stands in front of a C header of this name, if any. */
export function wrapperOf(name: string): SourceFile | undefined {
  if (wrappedHeaders.has(name) && !wrappers.has(name)) {
    const text = `extern "C" {\n#include_next <${name}>\n}\n${additions[name] ?? ''}`;
    wrappers.set(name, virtualFile(`<cforall>/${name}`, text));
  }
  return wrappers.get(name);
}

const concurrencyHeaders = new Set(
  words(
    'actor alarm barrier channel cofor coroutine future iofwd kernel locks monitor mutex mutex_stmt once preemption select stats thread',
  ),
);
const libraryHeaders = new Set(
  words(`
    Exception array bitmanip clock common enum exception fstream gmp heap iostream iterator limits list list2 lockfree
    math math.trait maybe memory pair parseargs parseconfig raii rational result startup stdlib string string_res
    string_sharectx strstream time time_t vector vector2 virtual_dtor`),
);

/** Why a header that was not found is missing, if the reference's library has it. */
export function explainMissingLibraryHeader(name: string): string | undefined {
  const [, folder, stem] = /^(?:(\w+)\/)?(.+)\.hfa$/.exec(name) ?? [];
  if (folder === 'concurrency' || concurrencyHeaders.has(stem)) return `<${name}>: concurrency is not supported yet`;
  if (!libraryHeaders.has(stem) && !/^(?:bits|vec|device|algorithms)$/.test(folder)) return undefined;
  return `<${name}> is part of the reference Cforall library, and is not supported yet`;
}

/** A file that exists only in memory. Its path starts with `<`. */
export function virtualFile(path: string, text: string): SourceFile {
  return new SourceFile(path, path, text, true);
}

export function isVirtualFile(file: SourceFile): boolean {
  return file.realPath.startsWith('<');
}
