// Whatever starts with specifiers. They are read once, and what follows them decides what this is.
Definition
  = specifiers:Specifiers result:(
      Cforall &{ return specifiers.length > 0; } items:ExternalItems
        { return { kind: 'DistributionBlock', ...NODE, specifiers, items }; }
    / "trait" name:Name list:("(" @TypeParameters ")")? members:AssertionBlock ";" {
        const forall = list ?? specifiers.find((specifier) => specifier.kind === 'ForallSpecifier');
        return { kind: 'TraitDefinition', ...NODE, name, forall, members };
      }
    / &{ return specifiers.length > 0; } ";" { return { kind: 'Declaration', ...NODE, specifiers, declarators: [] }; }
    / declarator:Declarator &{ return names.declare(specifiers, declarator); } label:AsmLabel? attributes:Attributes @(
        &{ return look.startsFunctionBody(offset(), declarator); }
        FunctionScope &{ return names.declareParameters(declarator); }
        oldStyleDeclarations:(!"{" !"with" @NestedDeclaration)* withObjects:(@WithClause Attributes)? body:Block {
          return {
            kind: 'FunctionDefinition', ...NODE, specifiers, declarator, attributes, oldStyleDeclarations,
            withObjects: withObjects ?? [], body, symbol: undefined, parameters: undefined,
          };
        }
      / !{ return look.startsFunctionBody(offset(), declarator); }
        head:InitialValue
        tail:(
          "," !{ return look.startsListedDefinition(offset()); } before:Attributes next:Declarator &{ return names.declare(specifiers, next); }
          nextLabel:AsmLabel? after:Attributes value:InitialValue
          { return build.initDeclarator(value, before[0] ?? next, next, nextLabel, before.concat(after)); }
        )*
        // In Cforall a declaration may end a condition, or end in a definition: `[int] f(), g() { ... }`.
        definition:(";" { return undefined; } / Cforall &")" { return undefined; } / Cforall "," @Definition) {
          const declarators = [build.initDeclarator(head, declarator, declarator, label, attributes), ...tail];
          const declaration = { kind: 'Declaration', ...NODE, specifiers, declarators };
          return definition ? build.listedDefinition(declaration, definition) : declaration;
        }
      )
    ) {
      names.closeFrom(offset());
      return widen(result);
    }

NestedDeclaration
  = &{ return look.startsDeclaration(offset()); } Enter @result:(Definition / Abandon) Leave
    &{ return result.kind === 'Declaration'; }

// The end of an `InitDeclarator`, which may be empty. `build.initDeclarator` fills in the rest.
InitialValue
  = value:(
      "=" Cforall "void" { return ['void']; }
    / ("=" / "@=") initializer:Initializer { return [look.at(offset()), initializer]; }
    / Cforall initializer:InitializerList { return ['{}', initializer]; }
    )? {
      return {
        kind: 'InitDeclarator', ...NODE, declarator: undefined, bitWidth: undefined, asmLabel: undefined,
        attributes: undefined, form: value?.[0], initializer: value?.[1], symbol: undefined, type: undefined,
      };
    }

AsmLabel = "asm" "(" @StringLiteral ")"

StaticAssertion
  = "_Static_assert" "(" condition:Conditional message:("," @StringLiteral)? ")" ";"
    { return { kind: 'StaticAssertion', ...NODE, condition, message: message ?? undefined }; }

Initializer = InitializerList / Assignment

InitializerList
  = "{" "<pragma>"* Enter items:InitializerItem|.., ","| Leave (&{ return items.length > 0; } ",")? "<pragma>"* "}"
    { return { kind: 'InitializerList', ...NODE, items, type: undefined }; }

InitializerItem
  = !{ return look.startsDesignation(offset()); } @Initializer
  / &{ return look.startsDesignation(offset()); } designators:Designation value:Initializer
    { return { kind: 'DesignatedInitializer', ...NODE, designators, value }; }

// gcc still takes `member: value` and `[index] value`.
Designation
  = member:Name ":" { return [{ kind: 'MemberDesignator', ...NODE, member }]; }
  / @designators:Designator+ ("=" / !Cforall &{ return designators.length === 1 && designators[0].kind === 'IndexDesignator'; })

Designator
  = "." member:Name {
      if (isCforall) errors.forbidTypeAsMember(offset() + 1);
      return { kind: 'MemberDesignator', ...NODE, member };
    }
  / "[" index:ValueOrRange "]" { return { kind: 'IndexDesignator', ...NODE, index }; }
