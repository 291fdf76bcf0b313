// The names of functions and variables at file scope. Each is declared when first used, so the C holds only the part
// of the system headers that the program needs.
import type { Declare, FunctionBody } from '../resolve/core/index.js';
import type { Entity } from '../types/entities.js';
import { pointerTo } from '../types/intern.js';
import { isInteger } from '../types/predicates.js';
import type { Type } from '../types/type.js';
import { hasAttribute, spellAttributes } from './attributes.js';
import { needsAdapter } from './boxing.js';
import { withoutConst, type CTypes } from './c-types.js';
import { concatenate } from './code.js';
import type { CforallUnit } from './context.js';
import { identifierFor, mangledName } from './mangle.js';
import { NameSpace } from './name-space.js';

const builtinName = /^(__builtin_|__sync_|__atomic_|__func__$|__(PRETTY_)?FUNCTION__$)/;

function isMain({ name, type }: Entity): boolean {
  return name === 'main' && type.kind === 'function' && !type.forall && isInteger(type.result);
}

export class Linkage {
  readonly declarations: string[] = [];
  /** Definitions in system headers that have been used and are not yet lowered. */
  readonly pending: (FunctionBody | Declare)[] = [];
  private readonly own = new Map<Entity, FunctionBody | Declare>();
  private readonly texts = new Map<Entity, string>();
  private readonly owners = new Map<string, Entity>();
  private readonly plainNames = new Set<string>();
  private readonly privateNames = new NameSpace();

  constructor(
    private readonly unit: CforallUnit,
    private readonly types: CTypes,
  ) {
    for (const { linkage, language, name } of unit.symbols)
      if (linkage !== 'none' && language === 'c') this.plainNames.add(name);
    for (const item of unit.core.items) {
      if (item.kind !== 'Declare' && item.kind !== 'Function') continue;
      if (item.kind === 'Function' || item.construct || item.destroy || !this.own.has(item.symbol))
        this.own.set(item.symbol, item);
      if (this.keepsName(item.symbol)) this.owners.set(item.symbol.name, item.symbol);
    }
  }

  /** Whether a local of this name could hide something that its function uses. */
  isReserved(name: string): boolean {
    if (this.plainNames.has(name) || name === 'main') return true;
    return this.unit.lookUp(name).some(({ language, linkage }) => language === 'c' && linkage !== 'none');
  }

  /** Declares the symbol, if that has not been done. */
  nameOf(symbol: Entity): string {
    let text = this.texts.get(symbol);
    if (text === undefined) this.texts.set(symbol, (text = this.introduce(symbol)));
    return text;
  }

  /** A constant that a constructor writes cannot lie in read-only memory. */
  storedType(symbol: Entity): Type {
    const definition = this.own.get(symbol);
    const isWritten = definition?.kind === 'Declare' && (definition.construct ?? definition.destroy);
    return isWritten ? withoutConst(symbol.type) : symbol.type;
  }

  /** What stands before the type in a definition. */
  specifiersOf(symbol: Entity): string {
    const storage = symbol.linkage === 'external' ? (isInlineOnly(symbol) ? 'extern' : '') : 'static';
    const inline = symbol.linkage === 'external' ? 'inline __attribute__((gnu_inline))' : 'inline';
    return concatenate([
      storage,
      symbol.isThreadLocal ? '_Thread_local' : '',
      symbol.isInline && symbol.kind === 'function' ? inline : '',
    ]);
  }

  private keepsName(symbol: Entity): boolean {
    return symbol.asmName === undefined && (symbol.language === 'c' || isMain(symbol));
  }

  private introduce(symbol: Entity): string {
    if (builtinName.test(symbol.name) && !this.own.has(symbol)) return symbol.name;
    const name = this.chooseName(symbol);
    const owner = this.owners.get(name) ?? symbol;
    if (owner !== symbol) {
      // C allows one declaration of a name, so a second entity with it is a view of the first.
      const shared = this.nameOf(owner);
      const isAlike = this.types.spell(owner.type) === this.types.spell(symbol.type);
      return isAlike ? shared : `(*(${this.types.spell(pointerTo(symbol.type))})&${shared})`;
    }
    this.owners.set(name, symbol);
    const definition = this.own.get(symbol) ?? this.systemDefinition(symbol);
    this.declarations.push(this.declarationOf(symbol, name, definition !== undefined));
    return name;
  }

  private chooseName(symbol: Entity): string {
    if (this.keepsName(symbol)) return identifierFor(symbol.name);
    const name = mangledName(symbol);
    return symbol.linkage === 'external' ? name : this.privateNames.claim(name);
  }

  private systemDefinition(symbol: Entity): FunctionBody | Declare | undefined {
    // The library has a copy of such a function, and gcc knows most of them better than their bodies say.
    if (isInlineOnly(symbol) && !hasAttribute(symbol, 'always_inline')) return undefined;
    const definition = this.unit.core.systemDefinition(symbol);
    if (definition) {
      this.own.set(symbol, definition);
      this.pending.push(definition);
    }
    return definition;
  }

  private declarationOf(symbol: Entity, name: string, isDefined: boolean): string {
    const { type, asmName } = symbol;
    const label = asmName === undefined ? '' : `__asm__(${JSON.stringify(asmName)})`;
    // Every unit that sees such a symbol defines it. Of a function only the assembler learns that it is weak,
    // because gcc would not inline it otherwise.
    const isShared = (symbol.isInline && !isInlineOnly(symbol)) || hasAttribute(symbol, 'cfa_linkonce');
    const weak = isShared && isDefined && symbol.linkage === 'external';
    if (type.kind !== 'function') {
      const storage = symbol.linkage === 'external' ? 'extern' : 'static';
      const declaration = this.types.declare(this.storedType(symbol), name);
      const threadLocal = symbol.isThreadLocal ? '_Thread_local' : '';
      return `${concatenate([storage, threadLocal, declaration, label, spellAttributes(symbol, { added: weak ? ['weak'] : [] })])};`;
    }
    const hasHiddenParameters = type.forall !== undefined || needsAdapter(type);
    const attributes = spellAttributes(symbol, { hasHiddenParameters, added: symbol.isNoReturn ? ['noreturn'] : [] });
    const specifiers = isDefined ? this.specifiersOf(symbol) : '';
    const prototype = `${concatenate([specifiers, this.types.spell(type, name), label, attributes])};`;
    return weak ? `${prototype} __asm__(".weak ${asmName ?? name}");` : prototype;
  }
}

/** [GNU] A body that serves only for inlining. */
function isInlineOnly(symbol: Entity): boolean {
  return symbol.isInline && symbol.storage === 'extern' && hasAttribute(symbol, 'gnu_inline');
}
