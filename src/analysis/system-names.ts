// The names that the system declares for a unit once it is compiled as Cforall.
//
// They are more than C saw. The prelude declares some in every file, and the driver defines `_GNU_SOURCE`, so the
// same headers declare more. To find those, the program's system headers are read once more with that macro on.
import { virtualFile } from '../preprocess/cforall-environment.js';
import { preprocess } from '../preprocess/preprocessor.js';
import { writtenAt, type Token } from '../preprocess/token.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import { resolveC } from '../resolve/c/resolver.js';
import { SourceStore } from '../source/store.js';
import { parse } from '../syntax/parser.js';
import type { Entity } from '../types/entities.js';
import { remembered } from './collections.js';
import { nodesOfKind } from './project-nodes.js';

/** The part of the prelude that C can spell. */
const preludeText = `
typedef unsigned long size_t, uintptr_t, uint64_t; typedef long ssize_t, ptrdiff_t, intptr_t, int64_t;
typedef signed char int8_t; typedef short int16_t; typedef int int32_t, wchar_t;
typedef unsigned char uint8_t; typedef unsigned short uint16_t, char16_t; typedef unsigned uint32_t, char32_t;
typedef struct __cfaehm_base_exception_t exception_t;
void *malloc(size_t); void free(void *); char *getenv(const char *); int printf(const char *, ...);
void exit(int); int atexit(void (*)(void)); void abort(void);
size_t strlen(const char *); int strcmp(const char *, const char *); int strncmp(const char *, const char *, size_t);
double pow(double, double); float powf(float, float); long double powl(long double, long double);
double _Complex cpow(double _Complex, double _Complex); float _Complex cpowf(float _Complex, float _Complex);
long double _Complex cpowl(long double _Complex, long double _Complex);
`;

/** The prelude's polymorphic functions. A program's own function wins over them, but a variable can tie. */
export const preludeOverloads: ReadonlySet<string> = new Set(
  'identity intptr resume fromInt succ pred Countof cancel_stack'.split(' '),
);

/** Where to look for a library function that the program calls without a header, the likeliest first. */
const libraryHeaders = `stdio stdlib ctype string strings math time unistd fcntl signal errno setjmp locale wchar wctype
  sys/stat sys/time sys/wait sys/times sys/ioctl sys/mman sys/socket arpa/inet netdb dirent pwd grp termios utime`
  .split(/\s+/)
  .map((name) => `${name}.h`);

const systemFiles = new SourceStore();
const resolvedTexts = new Map<string, ResolvedUnit>();

function resolveOnce(text: string, flags: readonly string[] = []): ResolvedUnit {
  return remembered(resolvedTexts, [text, ...flags].join('\0'), () => {
    const configuration = { flags: [...flags, '-D_GNU_SOURCE'] };
    return resolveC(parse(preprocess(virtualFile('<system names>', text), configuration, systemFiles, 'c')).tree);
  });
}

const including = (headers: Iterable<string>): string => [...headers].map((name) => `#include <${name}>\n`).join('');

/** The standard header that declares a function or a variable, and its declaration there. */
export function findInLibrary(name: string): { readonly header: string; readonly entity: Entity } | undefined {
  // Most names that are asked about are in none of them.
  if (resolveOnce(including(libraryHeaders)).lookUp(name).length === 0) return undefined;
  for (const header of libraryHeaders) {
    const entity = resolveOnce(including([header]))
      .lookUp(name)
      .at(0);
    if (entity?.linkage === 'external' && !entity.isImplicit) return { header, entity };
  }
  return undefined;
}

export class SystemNames {
  private readonly headers: ResolvedUnit;
  private readonly readers = new Map<string, Set<ResolvedUnit>>();

  constructor(units: readonly ResolvedUnit[]) {
    const names = new Set(units.flatMap((unit) => [...includedHeadersOf(unit), ...missingHeadersOf(unit, units)]));
    const flags = new Set(units.flatMap(({ tree }) => tree.source.configuration.flags));
    this.headers = resolveOnce(
      including(names),
      [...flags].filter((flag) => flag.startsWith('-isystem')),
    );
    for (const unit of units) {
      for (const { realPath } of unit.tree.source.files) remembered(this.readers, realPath, () => new Set()).add(unit);
    }
  }

  /** The system's function, variable, enumerator or typedef of this name. It belongs to none of the program's units. */
  lookUp(unit: ResolvedUnit, name: string): Entity | undefined {
    return resolveOnce(preludeText).lookUp(name).at(0) ?? this.ifSeen(unit, this.headers.lookUp(name).at(0));
  }

  lookUpTag(unit: ResolvedUnit, name: string): Entity | undefined {
    return this.ifSeen(unit, this.headers.lookUpTag(name));
  }

  /** Whether a system header defines this macro only under Cforall. */
  isNewMacro(unit: ResolvedUnit, name: string): boolean {
    const macro = this.headers.tree.source.macros.get(name);
    return macro !== undefined && !unit.tree.source.macros.has(name) && this.sees(unit, macro.nameToken);
  }

  private ifSeen(unit: ResolvedUnit, entity: Entity | undefined): Entity | undefined {
    return entity?.declarations.some(({ first }) => this.sees(unit, first)) ? entity : undefined;
  }

  /** A header that no unit read as C is new, and could come into any of them. */
  private sees(unit: ResolvedUnit, token: Token): boolean {
    return this.readers.get(writtenAt(token).file.realPath)?.has(unit) ?? true;
  }
}

function includedHeadersOf({ tree }: ResolvedUnit): string[] {
  return tree.source.inclusions.filter(({ target }) => target.isSystem).map(({ name }) => name);
}

function missingHeadersOf({ tree }: ResolvedUnit, units: readonly ResolvedUnit[]): string[] {
  const undeclared = nodesOfKind(tree, 'CallExpression').flatMap(({ callee }) =>
    callee.kind === 'Identifier' && callee.symbol?.isImplicit && !callee.name.startsWith('__') ? callee.name : [],
  );
  return [...new Set(undeclared)]
    .filter((name) => !units.some((unit) => unit.lookUp(name).at(0)?.definition))
    .flatMap((name) => findInLibrary(name)?.header ?? []);
}

const known = new WeakMap<readonly ResolvedUnit[], SystemNames>();

export function systemNamesOf(units: readonly ResolvedUnit[]): SystemNames {
  return remembered(known, units, () => new SystemNames(units));
}
