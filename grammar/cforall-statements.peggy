CforallStatement
  = objects:WithClause body:Body { return { kind: 'WithStatement', ...NODE, objects, body }; }
  / "fallthrough" label:JumpLabel isToDefault:(!{ return label; } "default")? ";"
    { return { kind: 'FallthroughStatement', ...NODE, label, isToDefault: isToDefault !== null }; }
  / ("throw" / "throwResume" / "report") value:Assignment? ";"
    { return { kind: 'ThrowStatement', ...NODE, isResumption: look.at(offset()) !== 'throw', value: value ?? undefined }; }
  / "try" body:Block handlers:CatchClause* finalizer:(Finally @Block)? (&{ return handlers.length > 0 || finalizer; } / NoHandler)
    { return { kind: 'TryStatement', ...NODE, body, handlers, finalizer: finalizer ?? undefined }; }
  / parts:Concurrency
    { return { kind: 'ConcurrencyStatement', ...NODE, keyword: look.concurrencyKeyword(offset()), parts: parts.flat(Infinity).filter(Boolean) }; }

// An object may also be the name of an enumeration.
WithClause = "with" "(" @(@Name &("," / ")") / Assignment)|1.., ","| ")"

CatchClause
  = &{ return look.isOneOf(offset(), 'catch', 'recover', 'catchResume', 'fixup'); } . "(" ClauseScope
    parameter:Parameter condition:(";" @Conditional)? ")" body:Block {
      names.closeFrom(offset());
      const isResumption = look.isOneOf(offset(), 'catchResume', 'fixup');
      return { kind: 'CatchClause', ...NODE, isResumption, parameter, condition: condition ?? undefined, body };
    }

Finally = &{ return look.isOneOf(offset(), 'finally'); } .

NoHandler "'catch' or 'finally'" = !"" .

// Each rule gives the nodes that it holds, in nested lists.
Concurrency
  = "suspend" ("coroutine" / "generator")? body:(";" { return undefined; } / Block) { return [body]; }
  / "mutex" "(" @Arguments ")" @Body
  / "corun" body:Body { return [body]; }
  / "cofor" "(" ClauseScope clauses:LoopClause|1.., ":"| ")" body:Body { names.closeFrom(offset()); return [clauses, body]; }
  / &{ return look.startsWait(offset()); } @WaitClauses

WaitClauses = @WaitClause @(WaitOperator &{ return look.continuesWait(offset()); } @WaitClause)*

WaitClause
  = "(" Enter @(WaitClauses / Abandon) Leave ")"
  / @("when" "(" @Expression ")")? @(
      "waitfor" "(" @Operand @(":" @Arguments)? ")"
    / ("waituntil" / &{ return look.isOneOf(offset(), 'timeout'); } .) "(" @Expression ")"
    / "else" { return undefined; }
    ) @Body

WaitOperator = "||" / "&&" / &{ return look.isOneOf(offset(), 'or', 'and'); } .
