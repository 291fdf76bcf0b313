// The grammar of C and Cforall, over tokens. docs/parser.md explains its conventions.
//
// A literal is one token, and "<name>" and its kin are kinds of token. Alternatives exclude each other by their first
// token or by a question to `look`, so nothing is parsed twice and the actions may change the table of names.

{
  let tokens, look, names, build, errors, isCforall;

  /** Makes a node start where the current rule does. */
  function widen(node) {
    node.first = tokens[offset()];
    return node;
  }

  function recover() {
    errors.recover(offset(), peg$maxFailPos, peg$maxFailExpected);
    names.closeFrom(offset());
    peg$maxFailPos = -1;
    return true;
  }

  // peggy makes all its rules anew for each parse, which keeps V8 from optimizing calls between them. So the generated
  // function is called once, and returns this one.
  return (units, given) => {
    ({ tokens, look, names, build, errors, isCforall } = given);
    [input, peg$currPos, peg$maxFailPos, peg$maxFailExpected] = [units, 0, 0, []];
    peg$silentFails = given.explainsErrors ? 0 : 1;
    try {
      return peg$parseUnit();
    } finally {
      tokens = look = names = errors = undefined;
    }
  };
}

Unit = items:(@ExternalItem / !"<end>" @Recovery)* "<end>" { return items.filter(Boolean); }

ExternalItem
  = Pragma
  / StaticAssertion
  / LinkageBlock
  / AsmStatement
  / ";" { return { kind: 'EmptyStatement', ...NODE, attributes: [] }; }
  / "__extension__"+ &("asm" / "_Static_assert" / "extern" "<string>" / ";") @ExternalItem
  / Definition

ExternalItems
  = "{" Enter items:(@ExternalItem / @ItemRecovery)* Leave "}" { return items.filter(Boolean); }

LinkageBlock
  = Cforall "extern" language:StringLiteral items:(ExternalItems / Enter item:(ExternalItem / Abandon) Leave { return [item]; })
    { return { kind: 'LinkageBlock', ...NODE, language: language.first.text.slice(1, -1), items }; }

Pragma = "<pragma>" { return { kind: 'Pragma', ...NODE, text: tokens[offset()].text }; }

// Reports the failure of the item that starts here, and skips the item.
Recovery = &{ return recover(); } (&{ return offset() < errors.resumeAt; } .)+ { return undefined; }

ItemRecovery = !"}" !"<end>" @Recovery

Cforall = &{ return isCforall; }

// Every cycle of rules passes through `Enter`, and then through `Leave` or, if it fails, `Abandon`.
Enter = &{ return errors.enter(offset()); }
Leave = &{ return errors.leave(); }
Abandon = Leave &{ return false; } .

// These open a scope. The rule that uses one closes it, with `names.closeFrom`.
FunctionScope = &{ return names.open(offset(), 'function'); }
ClauseScope = &{ return names.open(offset(), 'clause'); }
BlockScope = &{ return names.open(offset(), 'block'); }

Name "a name"
  = "<name>" { return { kind: 'Identifier', ...EXPRESSION, name: look.name(offset()) }; }

Names = Name|1.., ","|

// A keyword where only a name makes sense.
WordAsName
  = &{ return look.isWord(offset()); } . { return { kind: 'Identifier', ...EXPRESSION, name: look.name(offset()) }; }
