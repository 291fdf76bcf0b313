// Pointers and suffixes are built without their inner declarator, which `build.declarator` fills in.

Declarator
  = pointers:Pointer* core:(DeclaredName / NestedDeclarator) suffixes:DeclaratorSuffix*
    { return build.declarator(pointers, core, suffixes); }

NestedDeclarator
  = "(" before:Attributes Enter inner:(Declarator / Abandon) Leave after:Attributes ")"
    { return { kind: 'ParenDeclarator', ...NODE, attributes: before.concat(after), inner }; }

// A declarator whose name, or all of it, may be left out.
OptionalDeclarator
  = pointers:Pointer* core:(DeclaredName / NestedOptionalDeclarator)?
    suffixes:(!{ return !core && look.startsNestedDeclarator(offset()); } @DeclaratorSuffix)*
    { return build.declarator(pointers, core ?? undefined, suffixes); }

NestedOptionalDeclarator
  = &{ return look.startsNestedDeclarator(offset()); }
    "(" before:Attributes Enter inner:OptionalDeclarator Leave after:Attributes ")"
    { return { kind: 'ParenDeclarator', ...NODE, attributes: before.concat(after), inner }; }

DeclaredName = Name / Cforall "?" @Name / "@" { return { kind: 'Identifier', ...EXPRESSION, name: '@' }; }

Pointer
  = ("*" / Cforall "&") qualifiers:PointerQualifier*
    { return { kind: 'PointerDeclarator', ...NODE, isReference: look.at(offset()) === '&', qualifiers, inner: undefined }; }
  / Cforall "&&" qualifiers:PointerQualifier* {
      const inner = { kind: 'PointerDeclarator', ...NODE, isReference: true, qualifiers, inner: undefined };
      return { kind: 'PointerDeclarator', ...NODE, isReference: true, qualifiers: [], inner };
    }

PointerQualifier = &("const" / "volatile" / "restrict" / "_Atomic" / "mutex") @Keyword / AttributeSpecifier

ArrayQualifier = PointerQualifier / &"static" @Keyword

DeclaratorSuffix
  = FunctionSuffix
  / "[" qualifiers:ArrayQualifier* size:("*" &"]" { return undefined; } / Assignment)? "]"
    { return { kind: 'ArrayDeclarator', ...NODE, inner: undefined, qualifiers, size: size ?? undefined }; }

FunctionSuffix
  = "(" &{ return look.startsOldStyleNames(offset()); } oldStyleNames:Names ")"
    { return { kind: 'FunctionDeclarator', ...NODE, inner: undefined, parameters: [], isVariadic: false, oldStyleNames }; }
  / "(" &{ return names.open(offset(), 'prototype'); } Enter parameters:Parameter|.., ","| Leave
    ellipsis:(&{ return parameters.length > 0; } "," "..." / &{ return parameters.length === 0; } "...")? ")" {
      names.closeFrom(offset());
      return { kind: 'FunctionDeclarator', ...NODE, inner: undefined, parameters, isVariadic: ellipsis !== null, oldStyleNames: [] };
    }

Parameter
  = specifiers:SomeSpecifiers declarator:OptionalDeclarator attributes:Attributes value:(Cforall "=" @Assignment)? {
      names.closeFrom(offset());
      names.declareParameter(declarator);
      return { kind: 'ParameterDeclaration', ...NODE, specifiers, declarator, attributes, defaultValue: value ?? undefined, symbol: undefined };
    }

TypeName
  = Enter specifiers:(SomeSpecifiers / Abandon) Leave declarator:OptionalDeclarator Attributes {
      names.closeFrom(offset());
      errors.forbidName(declarator);
      return { kind: 'TypeName', ...NODE, specifiers, declarator, type: undefined };
    }

NamedTypeName = type:NamedType { return { kind: 'TypeName', ...NODE, specifiers: [type], declarator: undefined, type: undefined }; }
