import type { Expression } from '../../syntax/nodes.js';
import type { Entity } from '../../types/entities.js';
import { ResolverContext } from '../declarations/context.js';
import { Labels } from '../declarations/labels.js';
import { typeExpression } from './expressions.js';

export class CContext extends ResolverContext {
  /** Of the function whose body is being resolved. */
  labels: Labels = new Labels(this);
  /** `__func__` and its kin, each made when that function first uses it. */
  functionNames: Map<string, Entity> = new Map();

  constructor() {
    super('c');
  }

  override resolveInType(expression: Expression): void {
    typeExpression(this, expression);
  }
}
