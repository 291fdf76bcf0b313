import type { GenericAssociation, GenericSelection } from '../syntax/nodes.js';
import { areCompatible } from '../types/compatibility.js';
import { decay } from '../types/intern.js';
import './annotations.js';

/** The arm that a `_Generic` stands for, once its controlling expression and its type names are resolved. */
export function selectedAssociation({ control, associations }: GenericSelection): GenericAssociation | undefined {
  const type = decay(control.type);
  return (
    associations.find(({ typeName }) => typeName && areCompatible(typeName.type, type)) ??
    associations.find(({ typeName }) => !typeName)
  );
}
