// What including a header of the Cforall library brings into a unit. Names overload instead of hiding, so a header can
// make the program's own names ambiguous, or take calls away from them. The lists are those of the reference's headers,
// which declare more than ours: resolving the result would not find all of these clashes.
import {
  blockedBy,
  calleeOf,
  code,
  decay,
  destinationOf,
  intType,
  isArithmetic,
  isNullLiteral,
  isScalar,
  nodesOfKind,
  remembered,
  skipParens,
  typeKey,
  unqualified,
  withParens,
  type Blocker,
  type ChangeSet,
  type Entity,
  type Identifier,
  type ResolvedUnit,
} from 'cfa-migrate';
import { rulesOutFunctions } from '../compat/names/shadowing.js';
import { isPlain } from './written-code.js';

export type LibraryHeader = 'stdlib.hfa' | 'fstream.hfa';

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

interface HeaderNames {
  /** Macros, types and variables, and the functions that our rewrites call. No other name may be spelled like one. */
  readonly reserved: ReadonlySet<string>;
  /** A variable may share the name of one of these, if the context of each use tells them apart. */
  readonly functions: ReadonlySet<string>;
}

const common = `likely unlikely GLUE GLUE2 Fence Pause libAlign libCeiling libFloor libPow2 rdtsc ExceptionDecl ExceptionInst
  assertf verify verifyf warnf`;

const headers: Readonly<Record<LibraryHeader, HeaderNames>> = {
  'stdlib.hfa': {
    reserved: words(`${common} alloc malloc calloc realloc PRNG PRNG32 PRNG64 T_align T_fill T_realloc T_resize
      invalid_argument out_of_range obstack`),
    functions:
      words(`aalloc abs adelete amemalign amemcpy amemset anew ato bsearch bsearchl bsearchu calls checkif clamp
      cmemalign convert copy delete div fabs get_seed kiss_64 labs lehmer64 max memalign min new prng qsort random resize
      set_seed splitmix32 splitmix64 srandom strto swap wyhash64 xorwow checkFree checkFreeOff checkFreeOn msg mallinfo mallopt
      memcpy memset pvalloc traceHeap valloc`),
  },
  'fstream.hfa': {
    reserved:
      words(`${common} sout serr ofstream ifstream ostream istream dlist dlink iterator embedded select_node FOREACH
      end_of_file open_failure close_failure read_failure write_failure missing_data data_range cstring_length
      Duration Time blocking_lock obstack nl nonl nosep wd ws left pad0 sign hex oct nobase nodp upcase`),
    functions:
      words(`advance append begin bin close empty end ends eng eof excl fail first flush fmt for_each getline ignore
      incl insert insert_after insert_before insert_first insert_last is_node iter last listed lock next nlOff nlOn open peek
      pop prev push quote read recede remove remove_first remove_last sci sep sepOff sepOn sin skip try_lock unit unlock wdi
      write copy for_each_reverse move_to_front msg on_wait on_wakeup pop_head push_front sepGet sepSet
      sepVal wait_count write_reverse`),
  },
};

const includes = ({ tree }: ResolvedUnit, header: LibraryHeader): boolean =>
  tree.source.inclusions.some(({ name, directive }) => name === header && directive.file === tree.source.file);

const verdicts = new WeakMap<ResolvedUnit, Map<LibraryHeader, Blocker | undefined>>();

/** What keeps a unit from including the header. */
export function headerBlocker(unit: ResolvedUnit, header: LibraryHeader): Blocker | undefined {
  return remembered(
    remembered(verdicts, unit, () => new Map()),
    header,
    () => findBlocker(unit, header),
  );
}

function findBlocker(unit: ResolvedUnit, header: LibraryHeader): Blocker | undefined {
  const { reserved, functions } = headers[header];
  if (includes(unit, header)) return undefined;
  const clash = (name: string, place: Parameters<typeof blockedBy>[2]): Blocker =>
    blockedBy('header-name-clash', `<${header}> also declares '${name}'`, place);
  const macro = unit.tree.source.definitions.find(({ name }) => reserved.has(name) || functions.has(name));
  if (macro) return clash(macro.name, macro.nameToken);
  const entity = unit.symbols.find((each) =>
    reserved.has(each.name) ? isNamedFreely(each) : functions.has(each.name) && competes(each),
  );
  if (entity) return clash(entity.name, entity.declarations[0]);
  const call = header === 'stdlib.hfa' ? nodesOfKind(unit.tree, 'Identifier').find(meetsNewOverload) : undefined;
  return (
    call && blockedBy('header-overloads-call', `<${header}> has overloads that would take over '${call.name}'`, call)
  );
}

function isNamedFreely({ kind, name, uses }: Entity): boolean {
  if (kind === 'member' || kind === 'label') return name === 'likely' || name === 'unlikely';
  return kind !== 'parameter' || uses.length > 0;
}

/** Whether a header's function has this name, so that `typeof` of a variable of that name may be ambiguous. */
export function isLibraryFunction(name: string): boolean {
  return Object.values(headers).some(({ functions }) => functions.has(name));
}

/** Whether the context of a variable rules out a function of the same name. */
function isUnmistakable(use: Identifier): boolean {
  const operand = withParens(use);
  const { parent } = operand;
  // `loops` writes the index's type beside such a bound.
  if (parent?.kind === 'LoopRange') return true;
  if (parent?.kind === 'CastExpression')
    return isArithmetic(parent.type)
      ? isArithmetic(use.type)
      : typeKey(parent.type) === typeKey(unqualified(decay(use.type)));
  if (parent?.kind === 'BinaryExpression' && isArithmetic(use.type) && /^[=!]=$|^[-+]$/.test(parent.operator)) {
    const other = skipParens(parent.left === operand ? parent.right : parent.left);
    if (
      isArithmetic(other.type) &&
      !isNullLiteral(other) &&
      !(other.kind === 'Identifier' && isLibraryFunction(other.name))
    )
      return true;
  }
  return rulesOutFunctions(use);
}

/** Whether `...` takes the value, as in `printf`. A cast to its own type then says which of the names is meant. */
function isPrinted(use: Identifier): boolean {
  const { parent } = withParens(use);
  const isVariadic = parent?.kind === 'CallExpression' && parent.callee !== withParens(use) && !destinationOf(use);
  return (
    isVariadic && isPlain(use.first) && !calleeOf(parent)?.name.startsWith('__builtin') && isScalar(decay(use.type))
  );
}

/** Includes the header in the unit's own file, and casts the variables that it would make ambiguous. */
export function includeHeader(change: ChangeSet, unit: ResolvedUnit, header: LibraryHeader): void {
  if (includes(unit, header)) return;
  change.include(unit.tree.source.file, `<${header}>`);
  const variables = unit.symbols.filter(
    ({ name, kind }) => headers[header].functions.has(name) && (kind === 'variable' || kind === 'parameter'),
  );
  for (const use of variables.flatMap(({ uses }) => uses))
    if (isPrinted(use)) change.wrap(use, code`(${unqualified(decay(use.type))})`);
}

function competes(entity: Entity): boolean {
  if (entity.kind === 'variable' || entity.kind === 'parameter')
    return !entity.uses.every((use) => isUnmistakable(use) || isPrinted(use));
  // A prototype of the C library's function is no new meaning.
  if (entity.kind === 'function' && !entity.definition) return entity.language !== 'c';
  return entity.kind !== 'member' && entity.kind !== 'label';
}

/** A use of a C function whose meaning the overloads of <stdlib.hfa> change, or leave open. */
function meetsNewOverload(name: Identifier): boolean {
  if (name.symbol?.kind !== 'function') return false;
  if (name.name === 'random' || name.name === 'div') return true;
  const use = withParens(name);
  const call = use.parent?.kind === 'CallExpression' && use.parent.callee === use ? use.parent : undefined;
  if (name.name === 'abs') return call?.arguments[0]?.type.bare !== intType;
  const isCompared =
    use.parent?.kind === 'BinaryExpression' ||
    use.parent?.kind === 'ConditionalExpression' ||
    use.parent?.kind === 'CastExpression';
  return isCompared && /^(malloc|calloc|realloc|free)$/.test(name.name);
}
