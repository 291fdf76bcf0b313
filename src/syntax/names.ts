// Which names are types, as the parser must know to read `T * x`.
//
// Only types are recorded, and the other names that hide one. Scopes are known by the place of the token at which they
// opened, so a rule, or the recovery from its failure, can close whatever was opened since it began.
import { declaredName, functionDeclaratorOf, hasKeyword } from './declarators.js';
import type { Declarator, Specifier } from './nodes.js';

type Meaning = 'type' | 'generic' | 'value';

/** A `prototype` and a `forall` hold just their own parameters. A `clause` is the head of a loop and its kin. */
type ScopeKind = 'file' | 'function' | 'block' | 'clause' | 'prototype' | 'forall';

interface Scope {
  readonly start: number;
  readonly kind: ScopeKind;
  names: string[] | undefined;
}

interface Binding {
  readonly meaning: Meaning;
  readonly depth: number;
  hidden: Binding | undefined;
}

const predefinedTypes = ['__int128_t', '__uint128_t'];

/** The methods that the grammar calls as predicates return true. */
export class NameTable {
  private readonly bindings = new Map<string, Binding | undefined>();
  private readonly scopes: Scope[] = [{ start: -1, kind: 'file', names: undefined }];

  constructor(private readonly isCforall: boolean) {
    for (const name of predefinedTypes) this.bind(name, 'type', 0);
  }

  isType(name: string): boolean {
    const binding = this.bindings.get(name);
    return binding !== undefined && binding.meaning !== 'value';
  }

  /** Whether a parenthesis after the name holds type arguments. */
  isGeneric(name: string): boolean {
    return this.isCforall && this.bindings.get(name)?.meaning === 'generic';
  }

  isInForall(): boolean {
    return this.scopes[this.scopes.length - 1].kind === 'forall';
  }

  open(start: number, kind: ScopeKind): true {
    this.scopes.push({ start, kind, names: undefined });
    return true;
  }

  /** Closes the scopes that opened after the token at `place`. */
  closeFrom(place: number): void {
    while (this.scopes[this.scopes.length - 1].start > place) {
      const { names } = this.scopes.pop() as Scope;
      if (names) for (const name of names) this.bindings.set(name, this.bindings.get(name)?.hidden);
    }
  }

  declare(specifiers: readonly Specifier[], declarator: Declarator | undefined): true {
    const name = declaredName(declarator)?.name;
    if (name === undefined) return true;
    if (hasKeyword(specifiers, 'typedef')) this.bind(name, 'type', this.blockDepth());
    else if (this.isType(name)) this.bind(name, 'value', this.blockDepth());
    return true;
  }

  /** In Cforall a member hides a type of the same name, also after its structure ends. */
  declareMember(specifiers: readonly Specifier[], declarator: Declarator | undefined): void {
    if (this.isCforall) this.declare(specifiers, declarator);
  }

  /** In Cforall a parameter does not hide a type. */
  declareParameter(declarator: Declarator | undefined): void {
    const name = declaredName(declarator);
    if (!name || !this.isType(name.name) || (this.isCforall && !name.first.file.isSystem)) return;
    this.bind(name.name, 'value', this.scopes.length - 1);
  }

  /** Brings the parameters of a function definition back into scope for its body. */
  declareParameters(declarator: Declarator): true {
    for (const parameter of functionDeclaratorOf(declarator)?.parameters ?? [])
      this.declareParameter(parameter.declarator);
    return true;
  }

  declareEnumerator(name: string): void {
    if (!this.isCforall && this.isType(name)) this.bind(name, 'value', this.blockDepth());
  }

  /** In Cforall a tag is also a type name, unless that name has been a type before. */
  declareTag(name: string): true {
    if (this.isCforall && !this.bindings.get(name))
      this.bind(name, this.isInForall() ? 'generic' : 'type', this.blockDepth());
    return true;
  }

  declareTypeParameter(name: string, meaning: Meaning): true {
    this.bind(name, meaning, this.scopes.length - 1);
    return true;
  }

  /** The reference compiler's parser files each name one block further out than C does. */
  private blockDepth(): number {
    let skipsBlock = this.isCforall;
    for (let depth = this.scopes.length - 1; ; depth--) {
      const { kind } = this.scopes[depth];
      if (kind === 'prototype' || kind === 'forall' || (kind === 'clause' && this.isCforall)) continue;
      if (kind !== 'block' || !skipsBlock) return depth;
      skipsBlock = false;
    }
  }

  private bind(name: string, meaning: Meaning, depth: number): void {
    let inner: Binding | undefined;
    let hidden = this.bindings.get(name);
    for (; hidden && hidden.depth > depth; hidden = hidden.hidden) inner = hidden;
    const binding = { meaning, depth, hidden };
    if (inner) inner.hidden = binding;
    else this.bindings.set(name, binding);
    if (depth > 0) (this.scopes[depth].names ??= []).push(name);
  }
}
