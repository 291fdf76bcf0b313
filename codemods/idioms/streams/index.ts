// `sout` puts a space between items unless the characters at their edges say otherwise, and that state outlives the
// statement. Every statement written here leaves the separator off, so every one can rely on that at its start.
import {
  analysisOf,
  blockedBy,
  charType,
  code,
  decay,
  defineCodemod,
  findAll,
  isArithmetic,
  isFloating,
  joinCode,
  readString,
  type Blocker,
  type CallExpression,
  type Code,
  type Codemod,
  type Context,
  type Expression,
  type FunctionDefinition,
  type Node,
} from 'cfa-migrate';
import { headerBlocker, includeHeader } from '../library-headers.js';
import { functionsToPlan } from '../loops/copies.js';
import { hasDirective, isPlain } from '../written-code.js';
import { readFormat, type Conversion } from './format.js';

export const streams: Codemod = defineCodemod({
  name: 'idioms/streams',
  description: 'Turns `printf` with a literal format into a chain on `sout` that prints the same bytes.',
  isDefault: false,
  example: {
    before: `#include <stdio.h>

void show(const char *name, int count) {
    printf("%-8s x%d\\n", name, count);
}
`,
    after: `#include <stdio.h>
#include <fstream.hfa>

extern "C" void show(const char *name, int count) {
    sout | left(wd(8, name)) | " x" | nosep | count;
}
`,
  },
  plan(context) {
    if (context.dialect !== 'cforall') return;
    const analysis = analysisOf(context);
    for (const definition of functionsToPlan(['CallExpression'], context, analysis)) {
      for (const { expression: call } of findAll(definition.body, 'ExpressionStatement')) {
        if (call.kind !== 'CallExpression' || call.callee.kind !== 'Identifier' || call.callee.name !== 'printf')
          continue;
        if (call.callee.symbol?.kind !== 'function' || analysis.definitionsOf(call.callee.symbol).length > 0) continue;
        const chain = placeBlocker(context, definition, call) ?? chainFor(context, call);
        if (Array.isArray(chain)) {
          const change = context.change(call, "print to 'sout'").replace(call, joinCode(['sout', ...chain], ' | '));
          includeHeader(change, analysis.unitContaining(call), 'fstream.hfa');
        } else context.refuse(call, chain.id, chain.message, chain.span);
      }
    }
  },
});

function placeBlocker(context: Context, definition: FunctionDefinition, call: CallExpression): Blocker | undefined {
  const unit = analysisOf(context).unitContaining(call);
  const span = context.spanOf(call);
  if (
    !span ||
    !isPlain(call.first) ||
    hasDirective(span) ||
    !call.arguments.every((argument) => context.spanOf(argument))
  ) {
    return blockedBy('in-macro', 'a macro or a directive is part of the call', call);
  }
  if (span.file !== unit.tree.source.file)
    return blockedBy('in-header', 'every unit that includes the header would get <fstream.hfa>', call);
  if (call.parent?.parent?.parent?.kind === 'StatementExpression')
    return blockedBy('result-used', 'the count may be used', call);
  const useOf = (...names: string[]): Node | undefined =>
    context.units
      .flatMap((each) => names.flatMap((name) => each.lookUp(name)))
      .flatMap(({ uses }) => uses)
      .at(0);
  const [locale, unflushed] = [useOf('setlocale'), useOf('fork', '_exit', '_Exit')];
  if (locale) return blockedBy('locale', "'sout' groups digits as the locale says", locale);
  if (unflushed)
    return blockedBy('buffering', "'sout' flushes each line, where 'printf' may have lost or repeated it", unflushed);
  const errno = ['__errno_location', 'perror']
    .flatMap((name) => unit.lookUp(name))
    .flatMap(({ uses }) => uses)
    .find(({ first }) => first.index > definition.first.index && first.index < definition.last.index);
  return errno ? blockedBy('errno', "'sout' clears 'errno'", errno) : headerBlocker(unit, 'fstream.hfa');
}

interface Item {
  readonly code: Code;
  readonly wantsSpaceBefore: boolean;
  readonly wantsSpaceAfter: boolean;
}

function chainFor(context: Context, call: CallExpression): Code[] | Blocker {
  const [format, ...values] = call.arguments.filter((argument) => argument.kind !== 'TypeName');
  const isLiteral =
    format?.kind === 'StringLiteral' && format.parts.every((part) => isPlain(part) && part.text.startsWith('"'));
  const text = isLiteral
    ? readString(format.parts, 'cforall')
        .units.map((unit) => String.fromCharCode(unit))
        .join('')
    : '';
  if (text === '' || text.includes('\0')) return blockedBy('format-not-literal', 'the format is not plain text', call);
  const endsLine = text.endsWith('\n');
  const parts = readFormat(endsLine ? text.slice(0, -1) : text);
  if (!Array.isArray(parts))
    return blockedBy('unsupported-conversion', `no manipulator prints like '${parts.unsupported}'`, format);
  if (parts.filter((part) => typeof part !== 'string').length !== values.length)
    return blockedBy('argument-count', 'the format and the arguments do not match', call);
  const effect = values.map((value) => analysisOf(context).sideEffectOf(value)).find(Boolean);
  if (effect)
    return blockedBy('side-effect', "'printf' evaluates all arguments before it writes, and a chain need not", effect);
  const items = parts.map((part) =>
    typeof part === 'string' ? textItem(part) : valueItem(part, values.shift() as Expression),
  );
  if (!items.every((item) => item !== undefined))
    return blockedBy('argument-type', 'an argument does not have the type that the format names', call);
  const chain = items.flatMap((item, index): Code[] =>
    items[index - 1]?.wantsSpaceAfter && item.wantsSpaceBefore ? ['nosep', item.code] : [item.code],
  );
  if (endsLine) return chain.length > 0 ? chain : ['nl'];
  return [...chain, ...(items.at(-1)?.wantsSpaceAfter ? ['nosep'] : []), 'nonl'];
}

const namedEscapes: Readonly<Record<string, string>> = {
  '\n': '\\n',
  '\t': '\\t',
  '\r': '\\r',
  '"': '\\"',
  '\\': '\\\\',
};

function textItem(text: string): Item {
  const escaped = text.replace(
    /[^ -~\x80-\xff]|["\\]/g,
    (each) => namedEscapes[each] ?? `\\${each.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  return {
    code: `"${escaped}"`,
    wantsSpaceBefore: !/^[,.;!?%)\]}'`": \t\n\r\f\v]/.test(text),
    wantsSpaceAfter: !/[([{=$'`": \t\n\r\f\v]$/.test(text),
  };
}

function valueItem({ type, isCharacter, item }: Conversion, value: Expression): Item | undefined {
  const given = decay(value.type);
  const spaces = { wantsSpaceBefore: !isCharacter, wantsSpaceAfter: !isCharacter };
  if (!type) {
    if (given.kind !== 'pointer') return undefined;
    return { code: item(given.target.bare === charType ? value : code`(const char *)${value}`), ...spaces };
  }
  const isNumber = isArithmetic(given) || given.kind === 'enum' || given.kind === 'zero' || given.kind === 'one';
  if (!isNumber || isFloating(given) !== isFloating(type)) return undefined;
  return { code: item(given.bare === type ? value : code`(${type})${value}`), ...spaces };
}
