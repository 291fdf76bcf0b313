// An output is now stored when the function returns, and no longer where its assignment stands. This finds the
// operations in between that could tell: those that can touch the target, and those that can leave without returning.
import {
  accessOf,
  calleeOf,
  isAutomatic,
  isCall,
  isCharacter,
  isExpression,
  isScalar,
  placeBehind,
  placeOf,
  sizeOf,
  stepsAfter,
  storageOf,
  type Expression,
  type MemoryPlace,
  type Node,
  type Type,
} from 'cfa-migrate';
import { Candidates, isKept, type Output, type OutputUses } from './outputs.js';
export function observerOf(output: Output, target: MemoryPlace, type: Type, candidates: Candidates): Node | undefined {
  const { analysis } = candidates;
  const outputs = new Set([output]);
  for (const { definition, stores, forwards } of flatten(outputs)) {
    const graph = analysis.graphOf(definition);
    for (const { call, position } of forwards) outputs.add(candidates.receiverOf(call, position) ?? output);
    const starts = [...stores, ...forwards.map(({ call }) => call)].flatMap((store) => graph.at(store) ?? []);
    // A destructor runs after the last store, though no step of the graph shows it.
    const managed = analysis
      .localsOf(definition)
      .find(({ kind, type }) => kind === 'variable' && analysis.isManaged(type));
    if (managed?.definition && operationMaySee(managed.definition, target, candidates)) return managed.definition;
    for (const { kind, node } of stepsAfter(starts)) {
      if (kind !== 'evaluate') continue;
      const isOperation = !isExpression(node) || isCall(node);
      if (isOperation ? operationMaySee(node, target, candidates) : accessMaySee(node, target, type, candidates))
        return node;
    }
  }
  return undefined;
}

/** The set may grow meanwhile. */
function* flatten(outputs: ReadonlySet<Output>): Generator<OutputUses> {
  for (const { uses } of outputs) yield* uses;
}

function operationMaySee(node: Node, target: MemoryPlace, candidates: Candidates): boolean {
  const { analysis } = candidates;
  const effects = analysis.effectsOfOperation(node);
  if (effects.jumps) return true;
  if (node.kind !== 'CallExpression')
    return Object.keys(effects).length > 0 && (isCall(node) || !analysis.isInHiddenLocal(target));
  const callee = calleeOf(node);
  const parameters = callee?.type.kind === 'function' ? callee.type.parameters : [];
  const isLent = node.arguments.some((argument, position) => {
    if (argument.kind === 'TypeName' || isKeptOutput(argument, node, position, candidates)) return false;
    if (parameters[position]?.kind === 'reference') return analysis.mayShareObject(placeOf(argument), target);
    const isPointer = argument.type.kind === 'pointer' || argument.type.kind === 'array';
    return isPointer && analysis.mayShareObject(placeBehind(argument), target);
  });
  const touchesMemory = effects.readsMemory ?? effects.writesMemory ?? effects.frees;
  if (isLent && touchesMemory) return true;
  const role = callee && analysis.libraryRoleOf(callee);
  if (role && role !== 'callback' && role !== 'exit') return false;

  if (analysis.isInHiddenLocal(target)) return false;
  if (touchesMemory ?? effects.exits ?? effects.callsUnknown) return true;
  const { variables, isOpen } = analysis.originsOf(target);
  if (isOpen) return (effects.readsGlobal ?? effects.writesGlobal) !== undefined;
  return [...variables].some(
    ({ entities: [variable] }) => !isAutomatic(variable) && analysis.callMayName(node, variable),
  );
}

function isKeptOutput(argument: Expression, call: Node, position: number, candidates: Candidates): boolean {
  return candidates.keptOutputNamedBy(argument) !== undefined && isKept(candidates.receiverOf(call, position));
}

function accessMaySee(node: Expression, target: MemoryPlace, type: Type, candidates: Candidates): boolean {
  const { analysis } = candidates;
  const storage = storageOf(node);
  if (!storage) return false;
  const { kind, object } = accessOf(node);
  const place = placeOf(object);
  if (kind === 'address' || (place.pointer && candidates.keptOutputNamedBy(place.pointer))) return false;
  if (!mayShareBytes(object.type, type) || !analysis.mayShareObject(place, target)) return false;
  // The callee's pointers are not the caller's, even where they are the same variables of a recursive function.
  return (
    storage === 'global' || target.variable !== undefined || analysis.mayOverlap({ ...place, pointer: object }, target)
  );
}

/** Scalars of different sizes are different objects, unless one is read as bytes. */
function mayShareBytes(a: Type, b: Type): boolean {
  if (!isScalar(a) || !isScalar(b) || isCharacter(a) || isCharacter(b)) return true;
  return sizeOf(a) === sizeOf(b);
}
