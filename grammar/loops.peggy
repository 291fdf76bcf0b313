Loop
  = "for" "(" ClauseScope clauses:(Cforall @LoopClause|.., ":"| / !Cforall @ThreeClauses|1|) ")" body:Body alternate:LoopElse {
      names.closeFrom(offset());
      const [only] = clauses;
      if (clauses.length > 1 || only?.kind === 'LoopRange') return { kind: 'RangeStatement', ...NODE, ranges: clauses, body, alternate };
      return { kind: 'ForStatement', ...NODE, initializer: only?.initializer, condition: only?.condition, step: only?.step, body, alternate };
    }
  / "while" "(" control:(Cforall &")" { return []; } / Condition) ")" body:Body alternate:LoopElse {
      names.closeFrom(offset());
      return { kind: 'WhileStatement', ...NODE, declaration: control[0], condition: control[1], body, alternate };
    }
  / "do" body:Body "<pragma>"* "while" "(" condition:(Cforall &")" { return undefined; } / Expression) ")"
    alternate:(";" { return undefined; } / Cforall "else" @Body)
    { return { kind: 'DoStatement', ...NODE, condition, body, alternate }; }

LoopElse = alternate:(Cforall "else" @Body)? { return alternate ?? undefined; }

ThreeClauses
  = initializer:(NestedDeclaration / @OptionalExpression ";") condition:OptionalExpression ";" step:OptionalExpression
    { return { kind: 'LoopControl', ...NODE, initializer, condition, step }; }

// Cforall's loop control. Only the token after an expression tells an index from a bound or a condition.
LoopClause
  = index:(NestedDeclaration / ";" { return undefined; }) clause:AfterIndex { return widen(build.loopIndex(clause, index)); }
  / "@" ";" condition:Expression step:(";" @Expression)?
    { return { kind: 'LoopControl', ...NODE, initializer: undefined, condition, step: step ?? undefined }; }
  / RangeFromZero
  / first:Bound clause:(
      ";" rest:AfterIndex { return errors.checkLoopIndex(build.loopIndex(rest, first)); }
    / rest:RangeEnd { return build.loopStart(rest, first); }
    ) { return widen(clause); }

AfterIndex
  = RangeFromZero
  / first:Bound? @(
      ";" step:OptionalExpression { return { kind: 'LoopControl', ...NODE, initializer: undefined, condition: first ?? undefined, step }; }
    / &{ return first; } rest:RangeEnd { return build.loopStart(rest, first); }
    )

RangeFromZero
  = direction:(!"~" @Direction)? high:(&{ return look.startsType(offset()); } @TypeName / &{ return direction; } @Expression)
    { return { kind: 'LoopRange', ...NODE, index: undefined, low: undefined, ...build.direction(direction), high, step: undefined }; }

// What follows a range's first expression, which may be nothing. `build.loopStart` adds that expression.
RangeEnd
  = end:(@Direction @Bound @("~" @Bound)?)?
    { return { kind: 'LoopRange', ...NODE, index: undefined, low: undefined, ...build.direction(end?.[0]), high: end?.[1], step: end?.[2] ?? undefined }; }

Direction = ("~" / "+~" / "-~" / "~=" / "+~=" / "-~=" / "~==" / "~!=" / "-~==" / "-~!=") { return look.at(offset()); }

Bound = "@" { return { kind: 'Placeholder', ...EXPRESSION }; } / Expression
