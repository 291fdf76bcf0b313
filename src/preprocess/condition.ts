// Evaluates the expression of an `#if`, whose macros and `defined` operators are already replaced, in 64-bit arithmetic.
import { DiagnosticError } from '../source/diagnostic.js';
import { toDisplayText } from '../source/file.js';
import { limits } from './limits.js';
import { diagnosticAt, type Token } from './token.js';

interface Value {
  readonly number: bigint;
  readonly isUnsigned: boolean;
}

const precedences = new Map(
  [',', '?', '||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((level, index) =>
    level.split(' ').map((operator) => [operator, index] as const),
  ),
);
const simpleEscapes: Readonly<Record<string, number>> = { a: 7, b: 8, e: 27, E: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };

/** Throws a `DiagnosticError` if the expression is malformed. `directive` is the place for an error at its end. */
export function evaluateCondition(tokens: readonly Token[], directive: Token, isCharUnsigned: boolean): boolean {
  let position = 0;
  let depth = 0;

  function fail(message: string, token: Token = tokens[position] ?? tokens.at(-1) ?? directive): never {
    throw new DiagnosticError(diagnosticAt({ first: token, last: token }, 'error', 'malformed-condition', message));
  }

  function expect(text: string): void {
    if (tokens[position]?.text !== text) fail(`expected '${text}' in this condition`);
    position++;
  }

  /** An operand that is not live is skipped by `&&`, `||` or `?:`, and may divide by zero. */
  function binary(minimum: number, isLive: boolean): Value {
    if (++depth > limits.nesting) fail(`this condition nests more than ${limits.nesting} deep`);
    let left = unary(isLive);
    while (position < tokens.length) {
      const operator = tokens[position];
      const precedence = precedences.get(operator.text) ?? -1;
      if (precedence < minimum) break;
      position++;
      const holds = left.number !== 0n;
      if (operator.text === '?') {
        const then = binary(0, isLive && holds);
        expect(':');
        const otherwise = binary(precedence, isLive && !holds);
        left = valueOf((holds ? then : otherwise).number, then.isUnsigned || otherwise.isUnsigned);
        continue;
      }
      const right = binary(precedence + 1, isLive && operator.text !== (holds ? '||' : '&&'));
      const dividesByZero = right.number === 0n && (operator.text === '/' || operator.text === '%');
      if (dividesByZero && isLive) fail('division by zero in this condition', operator);
      left = dividesByZero ? left : apply(operator.text, left, right);
    }
    depth--;
    return left;
  }

  function unary(isLive: boolean): Value {
    const operators: string[] = [];
    while (position < tokens.length && /^[-+~!]$/.test(tokens[position].text)) operators.push(tokens[position++].text);
    return operators.reduceRight(({ number, isUnsigned }, operator) => {
      if (operator === '!') return truth(number === 0n);
      return valueOf(operator === '-' ? -number : operator === '~' ? ~number : number, isUnsigned);
    }, primary(isLive));
  }

  function primary(isLive: boolean): Value {
    const token = tokens[position++] ?? fail('expected a value in this condition');
    if (token.kind === 'identifier') return truth(false);
    if (token.kind === 'character') return characterValue(token.text, isCharUnsigned);
    if (token.kind === 'number') return integerValue(token.text) ?? fail(`'${token.text}' is not an integer`, token);
    if (token.text !== '(') fail(`expected a value in this condition, not '${token.text}'`, token);
    const value = binary(0, isLive);
    expect(')');
    return value;
  }

  const { number } = binary(0, true);
  if (position < tokens.length) fail(`expected an operator before '${tokens[position].text}'`);
  return number !== 0n;
}

function valueOf(number: bigint, isUnsigned: boolean): Value {
  return { number: isUnsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number), isUnsigned };
}

function truth(holds: boolean): Value {
  return { number: holds ? 1n : 0n, isUnsigned: false };
}

const operations: Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean>> = {
  '||': (a, b) => a !== 0n || b !== 0n,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

function apply(operator: string, left: Value, right: Value): Value {
  if (operator === ',') return right;
  if (operator === '<<' || operator === '>>') {
    const count = BigInt(Math.max(-64, Math.min(64, Number(right.number))));
    return valueOf(operator === '<<' ? left.number << count : left.number >> count, left.isUnsigned);
  }
  const isUnsigned = left.isUnsigned || right.isUnsigned;
  const result = operations[operator](
    valueOf(left.number, isUnsigned).number,
    valueOf(right.number, isUnsigned).number,
  );
  return typeof result === 'boolean' ? truth(result) : valueOf(result, isUnsigned);
}

function integerValue(text: string): Value | undefined {
  const match = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i.exec(text);
  if (!match) return undefined;
  const number = BigInt(match[1].replace(/^0(?=\d)/, '0o'));
  return valueOf(number, /u/i.test(match[2]) || number >= 1n << 63n);
}

function characterValue(text: string, isCharUnsigned: boolean): Value {
  const open = text.indexOf("'");
  const content = text.slice(open + 1, -1);
  const items = (open > 0 ? toDisplayText(content) : content).matchAll(
    /\\(?:[xuU]([\da-fA-F]+)|([0-7]{1,3})|(.))|./gsu,
  );
  const codes = [...items].map(([item, hexadecimal, octal, escaped]) => {
    if (hexadecimal ?? octal) return BigInt(hexadecimal ? `0x${hexadecimal}` : `0o${octal}`);
    return BigInt(simpleEscapes[escaped] ?? (escaped ?? item).codePointAt(0));
  });
  if (open > 0) return valueOf(codes.at(-1) ?? 0n, text[0] !== 'L');
  const number = codes.slice(-4).reduce((sum, code) => (sum << 8n) | (code & 0xffn), 0n);
  if (codes.length === 1 && isCharUnsigned) return valueOf(number, true);
  return valueOf(BigInt.asIntN(codes.length === 1 ? 8 : 32, number), false);
}
