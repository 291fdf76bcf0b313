// Operators are read as flat lists, and `build` gives them their shape: a long chain needs no deep recursion.

Expression
  = head:Assignment tail:("," @Assignment)*
    { return tail.length === 0 ? head : { kind: 'CommaExpression', ...EXPRESSION, expressions: [head, ...tail] }; }

OptionalExpression = value:Expression? { return value ?? undefined; }

Assignment = head:Conditional tail:AssignmentTail* { return build.assignments(head, tail); }

AssignmentTail
  = ("=" / "+=" / "-=" / "*=" / "/=" / "%=" / "&=" / "|=" / "^=" / "<<=" / ">>=" / "\\=" / "@=") right:Conditional {
      const operatorToken = tokens[offset()];
      return { kind: 'AssignmentExpression', ...EXPRESSION, operator: look.at(offset()), operatorToken, left: undefined, right };
    }

Conditional = head:Binary tail:ConditionalTail* { return build.conditionals(head, tail); }

ConditionalTail
  = "?" Enter consequent:OptionalExpression Leave ":" alternate:Binary
    { return { kind: 'ConditionalExpression', ...EXPRESSION, condition: undefined, consequent, alternate }; }

Binary = head:Operand tail:BinaryTail* { return build.binaries(head, tail); }

BinaryTail
  = ("+" / "-" / "*" / "/" / "%" / "==" / "!=" / "<" / ">" / "<=" / ">=" / "&&" / "||" / "&" / "|" / "^" / "<<" / ">>" / "\\")
    right:Operand {
      const operatorToken = tokens[offset()];
      return { kind: 'BinaryExpression', ...EXPRESSION, operator: look.at(offset()), operatorToken, left: undefined, right };
    }

// What C calls a cast expression.
Operand
  = &{ return look.isSimpleOperand(offset()); } @Postfix
  / !{ return look.isSimpleOperand(offset()); } Enter @(Cast / Unary / Postfix / Abandon) Leave

Cast
  = &{ return look.startsCast(offset()); } "(" mode:CastMode? typeName:TypeName ")" operand:Operand
    { return { kind: 'CastExpression', ...EXPRESSION, mode: mode ?? undefined, typeName, operand }; }

CastMode = ("return" / "virtual" / "coerce") { return look.at(offset()); }

Unary
  = ("*" / "&" / "!" / "-" / "+" / "~" / "++" / "--" / "__extension__" / "__real__" / "__imag__") operand:Operand
    { return { kind: 'UnaryExpression', ...EXPRESSION, operator: look.at(offset()), operand }; }
  / operator:SizeOperator operand:(&{ return look.startsCast(offset()); } "(" @TypeName ")" / !{ return look.startsCast(offset()); } @Operand)
    { return { kind: 'SizeExpression', ...EXPRESSION, operator, operand }; }
  / "&&" operand:(Cforall @Operand / !Cforall @Name) {
      if (operand.kind === 'Identifier') return { kind: 'LabelAddress', ...EXPRESSION, label: operand };
      const inner = { kind: 'UnaryExpression', ...EXPRESSION, operator: '&', operand };
      return { kind: 'UnaryExpression', ...EXPRESSION, operator: '&', operand: inner };
    }

SizeOperator = "sizeof" { return 'sizeof'; } / "_Alignof" { return 'alignof'; } / "countof" { return 'countof'; }

// Suffixes are built without their operand, which `build.suffixes` fills in.
Postfix = head:Primary tail:(&{ return look.startsSuffix(offset()); } @Suffix)* { return build.suffixes(head, tail); }

Suffix
  = Enter @(BracketSuffix / Abandon) Leave
  / MemberSuffix
  / ("++" / "--") { return { kind: 'PostfixExpression', ...EXPRESSION, operator: look.at(offset()), operand: undefined }; }
  / "`" callee:Name {
      callee.name = '?`' + callee.name;
      return { kind: 'PostfixCallExpression', ...EXPRESSION, operand: undefined, callee };
    }

BracketSuffix
  = "(" list:(&{ return look.isBuiltin(offset() - 2); } @TypeOrValue|.., ","| / Arguments) ")"
    { return { kind: 'CallExpression', ...EXPRESSION, callee: undefined, arguments: list }; }
  / "[" index:Expression "]" {
      const indexes = isCforall && index.kind === 'CommaExpression' ? index.expressions : [index];
      return { kind: 'SubscriptExpression', ...EXPRESSION, object: undefined, indexes };
    }
  / Cforall "{" list:Arguments "}"
    { return { kind: 'LifetimeCallExpression', ...EXPRESSION, operator: '?{}', object: undefined, arguments: list }; }

MemberSuffix
  = isArrow:Selector member:(Name / &ConcurrentRecordKeyword @WordAsName) {
      if (isArrow && isCforall) errors.forbidTypeAsMember(offset() + 1);
      return { kind: 'MemberExpression', ...EXPRESSION, object: undefined, isArrow, member };
    }
  / Cforall isArrow:Selector "[" Enter members:(Field|1.., ","| / Abandon) Leave "]"
    { return { kind: 'MemberTupleExpression', ...EXPRESSION, object: undefined, isArrow, members }; }
  / Cforall isArrow:(Selector / &{ return tokens[offset()].text[0] === '.'; } { return false; })
    &{ return /^\.?\d+(\.\d+)*$/.test(tokens[offset()].text); } "<number>" {
      const indexes = tokens[range().end - 1].text.match(/\d+/g);
      return indexes.map((index, place) => (
        { kind: 'TupleIndexExpression', ...EXPRESSION, object: undefined, isArrow: isArrow && place === 0, index: Number(index) }
      ));
    }

Selector = "." { return false; } / "->" { return true; }

Field = head:(Name / NumberLiteral) tail:MemberSuffix* { return build.suffixes(head, tail); }

Arguments = (Assignment / Cforall "?" { return { kind: 'Placeholder', ...EXPRESSION }; })|.., ","|

TypeOrValue = &{ return look.startsType(offset()); } @TypeName / !{ return look.startsType(offset()); } @Assignment

Primary
  = !{ return look.isTypeName(offset()); } @Variable
  / NumberLiteral
  / &{ return look.startsParenthesizedType(offset()); } @CompoundLiteral
  / "(" !{ return look.startsType(offset()); } inner:(Block / Expression) ")" {
      if (inner.kind === 'Block') return { kind: 'StatementExpression', ...EXPRESSION, body: inner };
      return { kind: 'ParenExpression', ...EXPRESSION, expression: inner };
    }
  / StringLiteral
  / "<character>" { return { kind: 'CharacterLiteral', ...EXPRESSION, text: tokens[offset()].text }; }
  / "__builtin_offsetof" "(" typeName:TypeName "," head:Name tail:(&("." / "[" / "->") @Suffix)* ")"
    { return { kind: 'OffsetofExpression', ...EXPRESSION, typeName, path: build.suffixes(head, tail) }; }
  / "_Generic" "(" control:Assignment "," associations:GenericAssociation|1.., ","| ")"
    { return { kind: 'GenericSelection', ...EXPRESSION, control, associations }; }
  / Cforall @CforallPrimary

Variable = "<name>" { return { kind: 'Identifier', ...EXPRESSION, name: look.name(offset()) }; }

CforallPrimary
  = "[" head:Assignment "," tail:Assignment|.., ","| ","? "]"
    { return { kind: 'TupleExpression', ...EXPRESSION, elements: [head, ...tail] }; }
  / "^" !"^" object:Primary "{" list:Arguments "}"
    { return { kind: 'LifetimeCallExpression', ...EXPRESSION, operator: '^?{}', object, arguments: list }; }
  / &{ return look.startsQualifiedName(offset()); } qualifier:NamedTypeName "." name:Name
    { return { kind: 'QualifiedName', ...EXPRESSION, qualifier, name }; }

CompoundLiteral
  = "(" typeName:TypeName ")" unmanaged:"@"? initializer:InitializerList
    { return { kind: 'CompoundLiteral', ...EXPRESSION, typeName, isUnmanaged: unmanaged !== null, initializer }; }

GenericAssociation
  = typeName:("default" { return undefined; } / TypeName) ":" value:Assignment
    { return { kind: 'GenericAssociation', ...NODE, typeName, value }; }

NumberLiteral "an expression"
  = "<number>" { return { kind: 'NumberLiteral', ...EXPRESSION, text: tokens[offset()].text }; }

StringLiteral "a string"
  = "<string>"+ { return { kind: 'StringLiteral', ...EXPRESSION, parts: tokens.slice(offset(), range().end) }; }

// A constant, or the inclusive range of a `case` or a designator.
ValueOrRange
  = low:Conditional high:(("..." / Cforall "~") @Conditional)?
    { return high ? { kind: 'ValueRange', ...NODE, low, high } : low; }
