Block
  = "{" BlockScope Enter items:(@BlockItem / @ItemRecovery)* Leave "}" {
      names.closeFrom(offset());
      return { kind: 'Block', ...NODE, items: items.filter(Boolean) };
    }

BlockItem
  = &{ return look.startsBlockDeclaration(offset()); } @Definition
  / !"}" !{ return look.startsBlockDeclaration(offset()); } @(Statement / Pragma / "__extension__"? @StaticAssertion / LocalLabels)

LocalLabels = "__label__" labels:Names ";" { return { kind: 'LocalLabelDeclaration', ...NODE, labels }; }

// A statement inside another.
Body = Block / !"{" "<pragma>"* Enter @(Statement / Abandon) Leave

// Labels are read as a flat list, as a `switch` may have thousands in a row.
Statement
  = !{ return look.startsLabel(offset()); } @UnlabeledStatement
  / labels:(&{ return look.startsLabel(offset()); } @Label)+ body:(&{ return look.endsLabels(offset()); } / UnlabeledStatement)
    { return build.labels(labels, body); }

Label
  = "case" values:(Cforall @ValueOrRange|1.., ","| / !Cforall @ValueOrRange|1|) ":"
    { return { kind: 'CaseStatement', ...NODE, values, body: undefined }; }
  / "default" ":" { return { kind: 'CaseStatement', ...NODE, values: [], body: undefined }; }
  / label:Name ":" attributes:Attributes { return { kind: 'LabeledStatement', ...NODE, label, attributes, body: undefined }; }

UnlabeledStatement
  = IfStatement
  / Block
  / JumpStatement
  / Loop
  / ("switch" / "choose") "(" condition:Expression ")" body:Body
    { return { kind: 'SwitchStatement', ...NODE, keyword: look.at(offset()), condition, body }; }
  / attributes:Attributes ";" { return { kind: 'EmptyStatement', ...NODE, attributes }; }
  / AsmStatement
  / Cforall @CforallStatement
  / AttributeSpecifier+ @Body
  / expression:Expression ";" { return { kind: 'ExpressionStatement', ...NODE, expression }; }

// An else-if chain is read as a flat list too.
IfStatement
  = head:IfClause tail:("else" @IfClause)* alternate:("else" !"if" @Body)? {
      names.closeFrom(offset());
      return build.ifChain(head, tail, alternate ?? undefined);
    }

IfClause
  = "if" "(" control:Condition ")" consequent:Body
    { return { kind: 'IfStatement', ...NODE, declaration: control[0], condition: control[1], consequent, alternate: undefined }; }

// A declaration and an expression, of which Cforall may leave out either.
Condition
  = Cforall &{ return look.startsDeclaration(offset()); } ClauseScope @NestedDeclaration @OptionalExpression
  / condition:Expression { return [undefined, condition]; }

JumpStatement
  = "return" value:OptionalExpression ";" { return { kind: 'ReturnStatement', ...NODE, value }; }
  / "break" label:JumpLabel ";" { return { kind: 'BreakStatement', ...NODE, label }; }
  / "continue" label:JumpLabel ";" { return { kind: 'ContinueStatement', ...NODE, label }; }
  / "goto" label:Name ";" { return { kind: 'GotoStatement', ...NODE, label }; }
  / "goto" "*" target:Expression ";" { return { kind: 'ComputedGotoStatement', ...NODE, target }; }

JumpLabel = label:(Cforall @Name)? { return label ?? undefined; }

AsmStatement
  = "asm" qualifiers:AsmQualifier* "(" template:StringLiteral
    outputs:(":" @AsmOperand|.., ","|)? inputs:(":" @AsmOperand|.., ","|)?
    clobbers:(":" @StringLiteral|.., ","|)? labels:(":" @Name|.., ","|)? ")" ";" {
      return {
        kind: 'AsmStatement', ...NODE, qualifiers, template, isExtended: outputs !== null,
        outputs: outputs ?? [], inputs: inputs ?? [], clobbers: clobbers ?? [], labels: labels ?? [],
      };
    }

AsmQualifier = ("volatile" / "inline" / "goto") { return look.at(offset()); }

AsmOperand
  = name:("[" @Name "]")? constraint:StringLiteral "(" value:Expression ")"
    { return { kind: 'AsmOperand', ...NODE, name: name?.name, constraint, value }; }
