// Polymorphism

// The scope of the parameters lasts to the end of the declaration that holds them.
TypeParameters
  = &{ return names.open(offset(), 'forall'); } groups:(@TypeParameter @Assertion* / @"" @Assertion+)|1.., ","| {
      const parameters = groups.map((group) => group[0]).filter(Boolean);
      return { kind: 'ForallSpecifier', ...NODE, parameters, assertions: groups.flatMap((group) => group[1].flat()) };
    }

TypeParameter
  = "[" name:Name "]" {
      names.declareTypeParameter(name.name, 'value');
      return { kind: 'TypeParameter', ...NODE, name, sort: 'dimension', defaultType: undefined };
    }
  / isFunction:"ftype"? name:Name &{ return names.declareTypeParameter(name.name, 'type'); } sort:TypeParameterSort value:("=" @TypeName)?
    { return { kind: 'TypeParameter', ...NODE, name, sort: isFunction ? 'function' : sort, defaultType: value ?? undefined }; }

TypeParameterSort = "&" { return 'opaque'; } / "*" { return 'sized'; } / "..." { return 'pack'; } / "" { return 'object'; }

Assertion = "|" @(AssertionBlock / TraitReference)

AssertionBlock = "{" ClauseScope members:NestedDeclaration* "}" { names.closeFrom(offset()); return members; }

TraitReference = name:Name typeArguments:TypeArguments { return { kind: 'TraitReference', ...NODE, name, typeArguments }; }

// Tuples, and the types that read from left to right

LeftToRightType
  = &{ return look.startsLeftToRightType(offset()); } Enter @(PrefixPointer / TupleSpecifier / PrefixArray / Abandon) Leave

PrefixPointer
  = ("*" / "&") target:TargetType { return { kind: 'PrefixPointer', ...NODE, isReference: look.at(offset()) === '&', target }; }
  / "&&" inner:TargetType {
      const specifiers = [{ kind: 'PrefixPointer', ...NODE, isReference: true, target: inner }];
      const target = { kind: 'TypeName', ...NODE, specifiers, declarator: undefined, type: undefined };
      return { kind: 'PrefixPointer', ...NODE, isReference: true, target };
    }

TupleSpecifier
  = &{ return look.startsTupleType(offset()); } "[" elements:Parameter|.., ","| "]"
    { return { kind: 'TupleSpecifier', ...NODE, elements }; }

PrefixArray
  = !{ return look.startsTupleType(offset()); } "[" ArrayQualifier* size:("*" &"]" { return undefined; } / Assignment)? "]" element:TargetType
    { return { kind: 'PrefixArray', ...NODE, size: size ?? undefined, element }; }

// `[int]( int )` is a function type.
TargetType
  = specifiers:SomeSpecifiers declarator:(&{ return specifiers.at(-1).kind === 'TupleSpecifier'; } @FunctionSuffix)?
    { return { kind: 'TypeName', ...NODE, specifiers, declarator: declarator ?? undefined, type: undefined }; }
