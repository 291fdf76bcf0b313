// The functions that gcc knows without a declaration.
import {
  boolType,
  charType,
  doubleType,
  floatType,
  intType,
  longDoubleType,
  longLongType,
  longType,
  unsignedLongLongType,
  unsignedLongType,
  unsignedShortType,
  unsignedType,
} from '../types/arithmetic.js';
import { addQualifiers, decay, errorType, functionOf, pointerTo, unqualified, voidType } from '../types/intern.js';
import { arithmeticTypeOf, complexTypeOf } from '../types/promotions.js';
import { Qualifier, type ArithmeticType, type FunctionType, type Type } from '../types/type.js';

/** A signature is the letter of its result and then those of its parameters, with `.` for an ellipsis. */
const typeLetters: Readonly<Record<string, Type>> = {
  v: voidType,
  b: boolType,
  h: unsignedShortType,
  i: intType,
  u: unsignedType,
  l: longType,
  z: unsignedLongType,
  q: longLongType,
  Q: unsignedLongLongType,
  I: pointerTo(intType),
  p: pointerTo(voidType),
  P: pointerTo(addQualifiers(voidType, Qualifier.const)),
  s: pointerTo(charType),
  S: pointerTo(addQualifiers(charType, Qualifier.const)),
};

/** By their names after `__builtin_`. */
const fixedSignatures: Readonly<Record<string, string>> = {
  v: 'abort trap unreachable cpu_init ia32_pause ia32_mfence ia32_lfence ia32_sfence',
  vi: 'exit _exit _Exit',
  vp: 'free',
  vpp: '__clear_cache',
  vpz: 'bzero',
  vpi: 'longjmp',
  'vP.': 'prefetch',
  i: 'LINE va_arg_pack va_arg_pack_len',
  ii: 'abs ffs clrsb putchar toupper tolower isalnum isalpha isdigit islower isupper isspace isprint isxdigit',
  iu: 'clz ctz popcount parity',
  il: 'ffsl clrsbl',
  iz: 'clzl ctzl popcountl parityl',
  iq: 'ffsll clrsbll',
  iQ: 'clzll ctzll popcountll parityll',
  ip: 'setjmp',
  iS: 'puts cpu_supports cpu_is',
  iSS: 'strcmp strcasecmp',
  iSSz: 'strncmp strncasecmp',
  iPPz: 'memcmp bcmp',
  'iS.': 'printf scanf',
  'iSS.': 'sscanf',
  'ipS.': 'fprintf',
  'isS.': 'sprintf',
  'iszS.': 'snprintf',
  'isizS.': '__sprintf_chk',
  'iszizS.': '__snprintf_chk',
  hh: 'bswap16',
  uu: 'bswap32',
  zz: 'bswap64',
  ll: 'labs',
  lll: 'expect',
  qq: 'llabs',
  Q: 'ia32_rdtsc',
  zS: 'strlen',
  zSz: 'strnlen',
  zSS: 'strspn strcspn',
  zPi: 'object_size dynamic_object_size',
  pu: 'return_address frame_address',
  pz: 'alloca malloc',
  pzz: 'calloc aligned_alloc alloca_with_align',
  pp: 'extract_return_addr',
  ppz: 'realloc',
  ppiz: 'memset',
  ppizz: '__memset_chk',
  ppPz: 'memcpy memmove mempcpy',
  ppPzz: '__memcpy_chk __memmove_chk __mempcpy_chk',
  pPiz: 'memchr',
  'pPz.': 'assume_aligned',
  S: 'FILE FUNCTION',
  sS: 'strdup',
  sSz: 'strndup',
  sSi: 'strchr strrchr index rindex',
  sSS: 'strstr strpbrk',
  ssS: 'strcpy strcat stpcpy',
  ssSz: 'strncpy strncat stpncpy __strcpy_chk __strcat_chk __stpcpy_chk',
  ssSzz: '__strncpy_chk __strncat_chk',
};

/** Each of these exists for `double`, and with `f` and `l` for the other types. `r` is that type and `c` its complex. */
const mathSignatures: Readonly<Record<string, string>> = {
  r: 'huge_val inf',
  rS: 'nan nans',
  rr:
    'fabs sqrt cbrt ceil floor round trunc rint nearbyint exp exp2 expm1 log log2 log10 log1p logb sin cos tan ' +
    'asin acos atan sinh cosh tanh asinh acosh atanh erf erfc lgamma tgamma',
  rrr: 'pow fmod remainder atan2 hypot fmin fmax fdim copysign nextafter',
  rrrr: 'fma',
  rri: 'ldexp scalbn powi',
  rrI: 'frexp',
  ir: 'ilogb finite',
  lr: 'lround lrint',
  qr: 'llround llrint',
  rc: 'creal cimag cabs carg',
  cc: 'conj cexp csqrt',
};

let functionTypes: Map<string, FunctionType> | undefined;

function readSignature(signature: string, real: ArithmeticType = doubleType): FunctionType {
  const letters: Record<string, Type | undefined> = { ...typeLetters, r: real, c: complexTypeOf(real) };
  const [result, ...parameters] = [...signature.replace('.', '')].map((letter) => letters[letter] ?? errorType);
  return functionOf(result, parameters, { isVariadic: signature.endsWith('.') });
}

function buildFunctionTypes(): Map<string, FunctionType> {
  const types = new Map<string, FunctionType>();
  const declare = (signatures: Readonly<Record<string, string>>, suffix = '', real?: ArithmeticType): void => {
    for (const [signature, names] of Object.entries(signatures)) {
      const type = readSignature(signature, real);
      for (const name of names.split(' ')) types.set(`__builtin_${name}${suffix}`, type);
    }
  };
  declare(fixedSignatures);
  declare(mathSignatures);
  declare(mathSignatures, 'f', floatType);
  declare(mathSignatures, 'l', longDoubleType);
  types.set('__builtin_expect_with_probability', readSignature('lllr'));
  types.set('__sync_synchronize', readSignature('v'));
  types.set('__atomic_thread_fence', readSignature('vi'));
  types.set('__atomic_signal_fence', readSignature('vi'));
  return types;
}

export function builtinFunctionType(name: string): FunctionType | undefined {
  return name.startsWith('__') ? (functionTypes ??= buildFunctionTypes()).get(name) : undefined;
}

type ResultRule = (argumentTypes: readonly Type[]) => Type;

const pointedAt: ResultRule = ([pointer = errorType]) => {
  const type = decay(pointer);
  return type.kind === 'pointer' ? unqualified(type.target) : errorType;
};

const genericResults: readonly (readonly [RegExp, ResultRule])[] = [
  [
    /^__builtin_va_(start|end|copy)$|^__atomic_(load|store|store_n|exchange|clear)$|^__sync_lock_release$/,
    () => voidType,
  ],
  [/^__builtin_va_arg$/, ([, type = errorType]) => type],
  [
    /^__atomic_(compare_exchange(_n)?|test_and_set|(always|is)_lock_free)$|^__sync_bool_compare_and_swap$/,
    () => boolType,
  ],
  [/^__atomic_(load_n|exchange_n|fetch_[a-z]+|[a-z]+_fetch)$/, pointedAt],
  [/^__sync_(fetch_and_[a-z]+|[a-z]+_and_fetch|val_compare_and_swap|lock_test_and_set)$/, pointedAt],
  [/^__builtin_[su]?(add|sub|mul)l{0,2}_overflow(_p)?$/, () => boolType],
  [
    /^__builtin_(is(nan|inf|inf_sign|finite|normal|unordered|lessgreater|(less|greater)(equal)?)|signbit[fl]?)$/,
    () => intType,
  ],
  [/^__builtin_(fpclassify|constant_p|classify_type|types_compatible_p|has_attribute)$/, () => intType],
  [/^__builtin_(v(s|sn|f)?printf|__vsn?printf_chk)$/, () => intType],
  [/^__builtin_(shuffle|speculation_safe_value|assoc_barrier)$/, ([type = errorType]) => decay(type)],
  [/^__builtin_convertvector$/, ([, type = errorType]) => type],
  [/^__builtin_complex$/, ([part = errorType]) => complexTypeOf(arithmeticTypeOf(part) ?? doubleType) ?? errorType],
];

function resultRuleOf(name: string): ResultRule | undefined {
  return name.startsWith('__') ? genericResults.find(([pattern]) => pattern.test(name))?.[1] : undefined;
}

/** Whether the builtin takes arguments of any type, and converts none of them. */
export function isGenericBuiltin(name: string): boolean {
  return resultRuleOf(name) !== undefined;
}

/** None unless the name is that of a type-generic builtin. A type as an argument stands for itself. */
export function genericBuiltinResult(name: string, argumentTypes: readonly Type[]): Type | undefined {
  return resultRuleOf(name)?.(argumentTypes);
}
