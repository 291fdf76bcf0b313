import type { Note } from '../../source/diagnostic.js';
import type { Declaration, Identifier, Node, RecordSpecifier, StaticAssertion } from '../../syntax/nodes.js';
import { Entity, freshId, type RecordInfo } from '../../types/entities.js';
import { errorType, recordType } from '../../types/intern.js';
import { isComplete } from '../../types/predicates.js';
import type { Type } from '../../types/type.js';
import { integerValue } from '../constants.js';
import { alignmentFrom, applyAttributes, attributesIn } from './attributes.js';
import type { ResolverContext } from './context.js';
import { resolveDeclarator } from './declarators.js';
import { tablePointer } from './exception-tables.js';
import { withForall } from './forall.js';
import { instantiate } from './named-types.js';
import { Scope } from './scope.js';
import { resolveSpecifiers, type SpecifierOptions } from './specifiers.js';
import { declareName } from './symbols.js';

/** Where a tag goes. Only Cforall keeps a definition inside the record that it stands in. */
export function scopeForTag(cx: ResolverContext, isDefinition: boolean): Scope {
  return cx.scope.outside(
    'forall',
    'prototype',
    ...(cx.dialect === 'cforall' && isDefinition ? [] : (['record'] as const)),
  );
}

export function declareTag(cx: ResolverContext, scope: Scope, name: Identifier): Entity {
  const tag = new Entity('tag', name.name, errorType);
  tag.shadows = scope.findTag(name.name);
  scope.addTag(cx.introduce(tag, name));
  return tag;
}

export function resolveRecordSpecifier(cx: ResolverContext, node: RecordSpecifier, options: SpecifierOptions): Type {
  const isDefinition = node.members !== undefined;
  const declares = isDefinition || (options.standsAlone === true && cx.scope.kind !== 'record');
  const scope = scopeForTag(cx, isDefinition);
  const known = node.tag && (declares ? scope.tags?.get(node.tag.name) : cx.scope.findTag(node.tag.name));
  if (known && node.tag) {
    if (known.type.kind !== 'record' || (isDefinition && known.type.record.definition)) {
      cx.error(node.tag, 'redefinition', `the tag '${known.name}' is already defined`, notePrevious(known));
      return errorType;
    }
    if (declares) cx.redeclare(known, node.tag);
    else cx.use(known, node.tag);
    // The tag `E_vtable` that an exception brings names an instance.
    if (known.type.typeArguments.length > 0) return (node.tag.type = known.type);
  }
  const record = known?.type.kind === 'record' ? known.type.record : newRecord(cx, node, scope);
  if (declares && options.forall) record.forall = options.forall;
  if (node.tag) node.tag.type = recordType(record);
  if (isDefinition) defineRecord(cx, record, node);
  return declares && !(node.typeArguments && record.forall)
    ? recordType(record)
    : instantiate(cx, recordType(record), node.typeArguments, node);
}

export function notePrevious(entity: Entity): Note[] {
  return entity.declarations
    .slice(0, 1)
    .map((name) => ({ message: 'the other declaration is here', span: name.first }));
}

function newRecord(cx: ResolverContext, node: RecordSpecifier, scope: Scope): RecordInfo {
  const tag = node.tag && declareTag(cx, scope, node.tag);
  const record: RecordInfo = {
    id: freshId(),
    isUnion: node.keyword === 'union',
    isException: node.keyword === 'exception',
    tag,
    members: undefined,
    definition: undefined,
    forall: undefined,
    attributes: [],
    alignment: undefined,
    packing: undefined,
    typedef: undefined,
  };
  if (tag) tag.type = recordType(record);
  return record;
}

function defineRecord(cx: ResolverContext, record: RecordInfo, node: RecordSpecifier): void {
  if (!['struct', 'union', 'exception'].includes(node.keyword)) reportConcurrency(cx, node, node.keyword);
  record.definition = node;
  if (record.tag) record.tag.definition = node;
  record.attributes = attributesIn(node.attributes);
  const members = record.isException ? [tablePointer(cx, record)] : [];
  const scope = new Scope('record', cx.scope);
  if (cx.dialect === 'cforall') cx.nestedScopes.set(record, scope);
  cx.inScope(scope, () => {
    for (const item of node.members ?? []) {
      if (item.kind === 'Declaration') members.push(...resolveMembers(cx, item));
      else if (item.kind === 'StaticAssertion') checkStaticAssertion(cx, item);
      else if (item.kind === 'Pragma') cx.packing.read(item.text);
    }
  });
  for (const member of members) member.record = record;
  record.alignment = alignmentFrom(cx, record.attributes);
  record.packing = cx.packing.current;
  record.members = members;
  cx.defined?.(record);
}

/** One diagnostic for a unit, at the first construct. */
export function reportConcurrency(cx: ResolverContext, at: Node, keyword: string): void {
  if (cx.diagnostics.some(({ id }) => id === 'concurrency')) return;
  cx.error(at, 'concurrency', `Cforall's concurrency ('${keyword}') is not supported yet`);
}

function resolveMembers(cx: ResolverContext, node: Declaration): Entity[] {
  return withForall(cx, node.specifiers, (forall) => {
    const standsAlone = node.declarators.length === 0;
    const specified = resolveSpecifiers(cx, node.specifiers, { standsAlone, forall });
    const newMember = (name: Identifier | undefined, type: Type, definition: Node): Entity => {
      const member = cx.introduce(new Entity('member', name?.name ?? '', type), name, definition);
      member.isInline = specified.isInline;
      return member;
    };
    if (standsAlone) {
      // Cforall also embeds the record that `struct tag;` names, which C ignores.
      const record = node.specifiers.find((part) => part.kind === 'RecordSpecifier');
      specified.isInline ||= cx.dialect === 'cforall' && !!record && !record.members && isComplete(specified.type);
      const isAnonymous = record?.members && !record.tag;
      return isAnonymous || specified.isInline ? [newMember(undefined, specified.type, node)] : [];
    }
    return node.declarators.flatMap((item) => {
      const declared = resolveDeclarator(cx, specified.type, item.declarator, forall);
      if (specified.storage === 'typedef') {
        declareName(cx, specified, declared, item);
        return [];
      }
      const attributes = [...specified.attributes, ...declared.attributes, ...attributesIn(item.attributes)];
      const member = newMember(declared.name, applyAttributes(cx, declared.type, attributes), item);
      member.attributes = attributes;
      member.alignment = alignmentFrom(cx, attributes, specified.alignment);
      if (item.bitWidth) member.bitWidth = Number(cx.constant(item.bitWidth, "a bit-field's width") ?? 1);
      item.type = member.type;
      return [(item.symbol = member)];
    });
  });
}

export function checkStaticAssertion(cx: ResolverContext, node: StaticAssertion): void {
  cx.resolveInType(node.condition);
  if (integerValue(node.condition) !== 0n) return;
  const message = node.message ? `: ${node.message.parts.map((part) => part.text).join(' ')}` : '';
  cx.error(node, 'static-assertion', `static assertion failed${message}`);
}
