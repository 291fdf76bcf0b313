import { remembered } from '../analysis/collections.js';
import { directivesOf } from '../preprocess/lexer.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile } from '../source/file.js';
import { contextualKeywords, isKeyword } from '../syntax/keywords.js';
import type { FunctionDefinition } from '../syntax/nodes.js';
import { closest } from '../syntax/traverse.js';
import type { Place } from './codemod.js';
import { isNode, shownSpan, spanKey, startKey, textIn } from './spans.js';
import { sourceOf } from './spelling.js';

/** Comments and strings hold no names, but branches that are off do. */
function wordsIn(text: string): string[] {
  return text.replace(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\*[^]*?\*\/|\/\/.*/g, ' ').match(/[\w$]+/g) ?? [];
}

/** The outermost function around a place. The text of a macro's body belongs to no one function. */
function functionAround(place: Place): FunctionDefinition | undefined {
  if (!isNode(place) || place.first.expansion) return undefined;
  const definition = closest(place, 'FunctionDefinition');
  const isInside =
    definition && (definition.body.first.index <= place.first.index || closest(place, 'ParameterDeclaration'));
  return isInside ? (functionAround(definition) ?? definition) : undefined;
}

/** Gives out names that hide nothing and that nothing hides, for one round. */
export class FreshNames {
  private readonly answers = new Map<string, string>();
  private readonly takenInFunctions = new Map<string, Set<string>>();
  private readonly givenLocally = new Set<string>();
  private readonly givenGlobally = new Set<string>();
  private allWords: ReadonlySet<string> | undefined;
  private macroNames: ReadonlySet<string> | undefined;

  constructor(
    private readonly units: readonly ResolvedUnit[],
    private readonly files: readonly SourceFile[],
  ) {}

  take(base: string, place: Place): string {
    const key = isNode(place) ? `${startKey(place.first)} ${place.last.end}` : spanKey(place);
    return remembered(this.answers, `${base} ${key}`, () => {
      const definition = functionAround(place);
      const taken = definition ? this.takenIn(definition) : this.wordsOfProgram();
      const isFree = (name: string): boolean =>
        !taken.has(name) && !this.isReserved(name) && (definition !== undefined || !this.givenLocally.has(name));
      let name = base;
      for (let count = 2; !isFree(name); count++) name = `${base}${/\d$/.test(base) ? '_' : ''}${count}`;
      if (definition) this.takenIn(definition).add(name);
      (definition ? this.givenLocally : this.givenGlobally).add(name);
      return name;
    });
  }

  /** In Cforall a local name overloads one at file scope instead of hiding it, so those are taken everywhere. */
  private isReserved(name: string): boolean {
    const defined = (): string[] =>
      this.files.flatMap(directivesOf).flatMap((line) => (line.name === 'define' && line.tokens[0]?.text) || []);
    this.macroNames ??= new Set(defined());
    if (isKeyword(name, 'cforall') || contextualKeywords.has(name)) return true;
    if (this.givenGlobally.has(name) || this.macroNames.has(name)) return true;
    return this.units.some(
      (unit) => unit.tree.source.macros.has(name) || unit.lookUp(name).length > 0 || unit.lookUpTag(name),
    );
  }

  private wordsOfProgram(): ReadonlySet<string> {
    return (this.allWords ??= new Set(this.files.flatMap(({ text }) => wordsIn(text))));
  }

  private takenIn(definition: FunctionDefinition): Set<string> {
    const span = shownSpan(definition);
    return remembered(this.takenInFunctions, spanKey(span), () => {
      const expanded = sourceOf(definition).tokens.slice(definition.first.index, definition.last.index);
      return new Set([...wordsIn(textIn(span)), ...expanded.map(({ text }) => text)]);
    });
  }
}
