Specifiers = list:SpecifierList? { return list ?? []; }

SomeSpecifiers = &{ return look.startsDeclaration(offset()); } @SpecifierList / NoType

SpecifierList = before:Modifier+ after:TypeSpecifiers? { return after ? before.concat(after) : before; } / TypeSpecifiers

// A name is a type only while no other type has been given: `unsigned T` declares `T`.
TypeSpecifiers
  = type:(&{ return look.isTypeName(offset()); } @NamedType / Cforall @GlobalType / Cforall @LeftToRightType) rest:Modifier* { return [type, ...rest]; }
  / type:BasicType rest:(Modifier / BasicType)* { return [type, ...rest]; }

// It always fails. It is here to say what was expected.
NoType "a type" = !"" .

Keyword = . { return { kind: 'Keyword', ...NODE, word: look.at(offset()) }; }

Modifier
  = &{ return look.isModifier(offset()); } @(
      &("const" / "extern" / "static" / "typedef" / "inline" / "volatile" / "register" / "restrict" / "auto" / "_Atomic"
        / "_Noreturn" / "_Thread_local" / "__extension__" / "mutex" / "fortran") @Keyword
    / AttributeSpecifier
    / &"_Alignas" @OperandSpecifier
    / "forall" "(" list:TypeParameters ")" { return widen(Object.assign(list, { last: tokens[range().end - 1] })); }
    )

BasicType
  = &("int" / "char" / "void" / "unsigned" / "long" / "short" / "signed" / "double" / "float" / "_Bool" / "_Complex"
      / "__int128" / "__builtin_va_list" / "__auto_type" / "__float80" / "__float128" / "_Float16" / "_Float32" / "_Float32x"
      / "_Float64" / "_Float64x" / "_Float128" / "_Decimal32" / "_Decimal64" / "_Decimal128" / "zero_t" / "one_t") @Keyword
  / RecordSpecifier
  / EnumSpecifier
  / &("typeof" / "basetypeof" / "vtable" / "_Atomic" "(") @OperandSpecifier

OperandSpecifier
  = . "(" operand:(&{ return look.startsType(offset()); } @TypeName / !{ return look.startsType(offset()); } @Expression) ")"
    { return { kind: 'OperandSpecifier', ...NODE, operator: look.at(offset()), operand }; }

NamedType
  = head:SimpleNamedType tail:(Cforall "." &{ return look.isTypeName(offset()); } @SimpleNamedType)*
    { return tail.reduce((qualifier, type) => Object.assign(type, { qualifier, first: qualifier.first }), head); }

// `.T` starts at its dot, which says that the name is one of file scope.
GlobalType = "." type:NamedType { return widen(type); }

SimpleNamedType
  = name:Name list:(&{ return names.isGeneric(name.name); } @TypeArguments)?
    { return { kind: 'NamedType', ...NODE, qualifier: undefined, name, typeArguments: list ?? undefined }; }

TypeArguments = "(" @TypeOrValue|.., ","| ")"

// Structures and their kin

RecordSpecifier
  = ("struct" / "union" / "exception" / ConcurrentRecordKeyword) before:Attributes tag:Tag?
    body:(@(Cforall @Attributes &"{")? @Members @(&{ return look.startsRecordArguments(offset()); } @TypeArguments)? @Attributes)?
    list:(&{ return !body && tag && names.isGeneric(tag.name); } @TypeArguments)?
    // `(thread &)x` has neither tag nor members.
    (&{ return tag || body; } / Cforall &("&" / "*")) {
      return {
        kind: 'RecordSpecifier', ...NODE, keyword: look.at(offset()), tag: tag ?? undefined,
        attributes: body ? before.concat(body[0] ?? [], body[3]) : before, members: body?.[1], typeArguments: body?.[2] ?? list ?? undefined,
      };
    }

ConcurrentRecordKeyword = "generator" / "coroutine" / "thread" / "monitor"

Tag = @tag:Name &{ return names.declareTag(tag.name); }

Members = "{" Enter members:(@Member / @ItemRecovery)* Leave "}" { return members.filter(Boolean); }

Member
  = specifiers:SomeSpecifiers declarators:MemberDeclarator|.., ","| (";" / !Cforall &"}") {
      names.closeFrom(offset());
      for (const { declarator } of declarators) names.declareMember(specifiers, declarator);
      return { kind: 'Declaration', ...NODE, specifiers, declarators };
    }
  / "__extension__"? @StaticAssertion
  / Pragma
  / ";" { return { kind: 'EmptyStatement', ...NODE, attributes: [] }; }

MemberDeclarator
  = before:Attributes declarator:OptionalDeclarator middle:Attributes width:(":" @Conditional)? &{ return declarator || width; } after:Attributes {
      return {
        kind: 'InitDeclarator', ...NODE, declarator, bitWidth: width ?? undefined, asmLabel: undefined,
        attributes: before.concat(middle, after), form: undefined, initializer: undefined, symbol: undefined, type: undefined,
      };
    }

// Enumerations

EnumSpecifier
  = "enum" base:(Cforall "(" @TypeName? @")")? before:Attributes tag:Tag?
    body:(@(Cforall @Attributes &("!" / "{"))? @(Cforall "!")? "{" "<pragma>"* @Enumerator|1.., ","| ","? "}" @Attributes)?
    &{ return tag || body; } {
      return {
        kind: 'EnumSpecifier', ...NODE, flavour: !base ? 'c' : base[0] ? 'typed' : 'opaque', valueType: base?.[0] ?? undefined,
        tag: tag ?? undefined, hidesNames: Boolean(body?.[1]), attributes: body ? before.concat(body[0] ?? [], body[3]) : before,
        enumerators: body?.[2],
      };
    }

Enumerator
  = mark:(Cforall @EnumeratorMark)? name:Name attributes:Attributes value:("=" @(Cforall @InitializerList / Conditional))? {
      names.declareEnumerator(name.name);
      return { kind: 'Enumerator', ...NODE, name, isInline: mark === 'inline', isVisible: mark === '^', attributes, value: value ?? undefined };
    }

EnumeratorMark = ("inline" / "^" / "!") { return look.at(offset()); }

// Attributes

Attributes = (&{ return look.startsAttribute(offset()); } @AttributeSpecifier)*

AttributeSpecifier
  = attributes:(
      "__attribute__" "(" @("(" @AttributeList ")" / Cforall @AttributeList) ")"
    / "<attribute>" "[" @AttributeList "]" "]"
    / "@[" @AttributeList "]"
    ) { return { kind: 'AttributeSpecifier', ...NODE, attributes }; }

AttributeList = list:(Attribute?)|1.., ","| { return list.filter(Boolean); }

Attribute
  = (WordAsName ":" ":")? word:WordAsName list:("(" @(@Name &("," / ")") / TypeOrValue)|.., ","| ")")?
    { return { kind: 'Attribute', ...NODE, name: word.name.replace(/^__(.+)__$/, '$1'), arguments: list ?? [] }; }
