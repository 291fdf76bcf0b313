// Names for the variables that take the place of pointers and of results.
import { integerValue, isBool, isNullLiteral, skipParens, variableOf, type Expression, type Node } from 'cfa-migrate';
import { isLibraryFunction } from '../library-headers.js';
import { keptOutputs, type Subject } from './outputs.js';
import { returnsOf } from './selection.js';

/** A name for the old result: `ok` if 0 means failure, `status` if it means success, or what the function calls it. */
export function statusNameOf(subject: Subject): string {
  const values = returnsOf(subject.definitions[0]).flatMap(({ value }) => value ?? []);
  const constants = values.map((value) => (isNullLiteral(value) ? 0n : integerValue(value)));
  const failures = keptOutputs(subject).flatMap(({ unwritten }) => [...(unwritten?.results ?? [])]);
  const isTest = (value: Node): boolean =>
    value.kind === 'BinaryExpression' && /^(&&|\|\||[=!<>]=|[<>])$/.test(value.operator);
  const isTruth = (value: Expression, index: number): boolean =>
    constants[index] === 0n || constants[index] === 1n || isTest(skipParens(value));
  const isFlag = isBool(subject.result) || (values.every(isTruth) && constants.some((each) => each !== 0n));
  if (isFlag && failures.length > 0 && failures.every((result) => result === 0n)) return 'ok';
  const isCode = constants.every((each) => each !== undefined) && constants.includes(0n) && !isFlag;
  if (isCode && subject.result.kind !== 'pointer') return 'status';
  const names = new Set(
    values.flatMap((value, index) => (constants[index] === undefined ? [variableOf(value)?.name] : [])),
  );
  const [name] = names;
  return names.size === 1 && name && name.length > 1 && !isLibraryFunction(name) ? name : 'result';
}

/** `p_size`, `pSize`, `size_ptr` and `sizePtr` give `size`. */
export function withoutPointerMark(name: string): string {
  const bare = name.replace(/^p_(?=[a-z])|^p(?=[A-Z][a-z])|(?<=\w)(_p|_ptr|Ptr)$/, '');
  const word = bare === name ? name : bare[0].toLowerCase() + bare.slice(1);
  return isLibraryFunction(word) ? name : word;
}
