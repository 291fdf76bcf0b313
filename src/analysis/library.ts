// What the functions of the C library do. One that is not listed here may do anything with what it is given.
import type { Entity } from '../types/entities.js';

/**
 * `pure` functions touch only what their arguments point to, and `errno`. `io` ones also touch the outside world.
 * `callback` ones run a function that they are given.
 */
export type LibraryRole =
  'pure' | 'io' | 'allocate' | 'reallocate' | 'free' | 'exit' | 'longjmp' | 'setjmp' | 'callback';

export interface LibraryFunction {
  readonly role: LibraryRole;
  /** Whether the result may point into an argument. No listed function keeps a pointer otherwise. */
  readonly returnsArgument: boolean;
}

const functions = new Map<string, LibraryFunction>();

function define(role: LibraryRole, names: string, returnsArgument = false): void {
  for (const name of names.split(/\s+/)) functions.set(name, { role, returnsArgument });
}

const mathematics = `acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf exp exp2 expm1 fabs floor fma fmax
  fmin fmod frexp hypot ldexp llround log log10 log1p log2 lrint lround modf nearbyint pow remainder rint round sin sinh
  sqrt tan tanh trunc`;
define('pure', mathematics.replace(/\w+/g, '$& $&f $&l'));
define(
  'pure',
  `abs labs llabs div ldiv atoi atol atoll atof strlen strnlen strcmp strncmp strcasecmp strncasecmp strcoll strspn strcspn
   memcmp bzero sprintf snprintf vsprintf vsnprintf sscanf strftime isalnum isalpha isblank iscntrl isdigit isgraph
   islower isprint ispunct isspace isupper isxdigit tolower toupper isnan isinf isinf_sign isfinite signbit huge_val
   inf inff nan nanf expect constant_p clz clzl clzll ctz ctzl ctzll popcount popcountl popcountll bswap16 bswap32 bswap64
   add_overflow sub_overflow mul_overflow va_start va_end va_arg va_copy __errno_location __ctype_b_loc
   __ctype_tolower_loc __ctype_toupper_loc localeconv strerror htons htonl ntohs ntohl alloca`,
);
define('pure', 'memcpy memmove memset memchr strcpy strncpy strcat strncat strchr strrchr strstr strpbrk', true);
define('pure', 'strtol strtoul strtoll strtoull strtod strtof strtold');
define(
  'io',
  `printf fprintf vprintf vfprintf dprintf scanf fscanf puts fputs putc fputc putchar getc fgetc getchar ungetc fread
   fwrite fflush fopen fdopen fclose fseek ftell rewind feof ferror clearerr fileno perror remove rename tmpfile open
   close read write lseek stat lstat fstat unlink isatty getenv time clock rand srand getc_unlocked flockfile funlockfile`,
);
define('io', 'fgets', true);
define('allocate', 'malloc calloc aligned_alloc strdup strndup');
define('reallocate', 'realloc', true);
define('free', 'free');
define('exit', 'exit _exit _Exit quick_exit abort trap unreachable __assert_fail');
define('longjmp', 'longjmp _longjmp siglongjmp __longjmp_chk pthread_exit');
define('setjmp', 'setjmp _setjmp sigsetjmp __sigsetjmp vfork getcontext');
define('callback', 'qsort bsearch', true);

/** What the library's function of this name does. The caller checks that the program does not define its own. */
export function libraryFunction({ name, definition }: Entity): LibraryFunction | undefined {
  if (definition?.kind === 'FunctionDefinition' && !definition.body.first.file.isSystem) return undefined;
  return functions.get(name.replace(/^__builtin_/, ''));
}

export function returnsTwice(callee: Entity): boolean {
  return libraryFunction(callee)?.role === 'setjmp' || callee.attributes.some(({ name }) => name === 'returns_twice');
}

export function isDeclaredNoReturn(callee: Entity): boolean {
  const role = libraryFunction(callee)?.role;
  return callee.isNoReturn || role === 'exit' || role === 'longjmp';
}
