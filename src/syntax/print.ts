import type { Token } from '../preprocess/token.js';
import { writtenSpan } from '../preprocess/token.js';
import { toDisplayText, type SourceFile } from '../source/file.js';
import type { Node, TranslationUnit } from './nodes.js';
import { childKeys } from './traverse.js';

/** The stretch of text that put a token into the unit: its spelling, or the whole of the outermost macro use. */
function outermostUse(token: Token): readonly [first: Token, last: Token] {
  let [first, last] = [token, token];
  while (first.expansion) first = first.expansion.name;
  while (last.expansion) last = last.expansion.close;
  return [first, last];
}

/**
 * A file of the unit, as byte text. Each token is printed as it was spelled, after the trivia that leads it: white
 * space, comments, directives and branches that are off. A macro use is printed once for all the tokens it gave.
 */
export function printTree(tree: TranslationUnit, file: SourceFile = tree.source.file): string {
  const { tokens } = tree.source;
  const pieces: string[] = [];
  let printed = 0;
  for (const token of tokens) {
    const [first, last] = outermostUse(token);
    if (first.file !== file || last.file !== file || first.start < printed || last.end < first.start) continue;
    pieces.push(file.text.slice(printed, first.start), file.text.slice(first.start, last.end));
    printed = last.end;
  }
  pieces.push(file.text.slice(printed));
  return pieces.join('');
}

/** Members that lead out of the tree, or that resolution fills in. */
const omittedKeys = new Set([
  'first',
  'last',
  'parent',
  'source',
  'operatorToken',
  'parts',
  'type',
  'isLvalue',
  'convertedTo',
  'symbol',
  'parameters',
]);

/** Beyond this depth lines are indented no further, which keeps the output linear in the size of the tree. */
const deepestIndentation = 60;

/** A node's own members as JSON values, with its children still as nodes. */
function membersOf(node: Node, tree: TranslationUnit): Record<string, unknown> {
  const { file, start, end } =
    node === tree ? { file: tree.source.file, start: 0, end: tree.source.file.text.length } : writtenSpan(node);
  const members: Record<string, unknown> = { kind: node.kind };
  if (node === tree || file !== tree.source.file) members.file = file.path;
  Object.assign(members, file.positionAt(start), { start, end });
  const children: readonly string[] = childKeys[node.kind];
  for (const [key, value] of Object.entries(node)) {
    if (value === undefined || (omittedKeys.has(key) && !children.includes(key))) continue;
    members[key] = typeof value === 'string' ? toDisplayText(value) : value;
  }
  if (node.kind === 'StringLiteral') members.parts = node.parts.map((part) => toDisplayText(part.text));
  if (node === tree) members.items = tree.items.filter((item) => !writtenSpan(item).file.isSystem);
  return members;
}

/** The tree as JSON, without the declarations of system headers. It does not recurse, so no tree is too deep for it. */
export function treeToJson(tree: TranslationUnit): string {
  const pieces: string[] = [];
  const lineAt = (depth: number): string => `\n${'  '.repeat(Math.min(depth, deepestIndentation))}`;
  const pending: (string | { lead: string; value: unknown; depth: number })[] = [{ lead: '', value: tree, depth: 0 }];
  for (let task = pending.pop(); task; task = pending.pop()) {
    if (typeof task === 'string') {
      pieces.push(task);
      continue;
    }
    const { lead, value, depth } = task;
    const isList = Array.isArray(value);
    if (typeof value !== 'object' || (isList && value.length === 0)) {
      pieces.push(lead + JSON.stringify(value));
      continue;
    }
    pieces.push(lead + (isList ? '[' : '{'));
    pending.push(lineAt(depth) + (isList ? ']' : '}'));
    const entries = Object.entries(isList ? value : membersOf(value as Node, tree));
    for (let place = entries.length - 1; place >= 0; place--) {
      const [key, member] = entries[place];
      pending.push({
        lead: `${place > 0 ? ',' : ''}${lineAt(depth + 1)}${isList ? '' : `"${key}": `}`,
        value: member,
        depth: depth + 1,
      });
    }
  }
  return pieces.join('');
}
