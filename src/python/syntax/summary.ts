/**
 * What the rest of the product knows of a Python file: plain data that depends on its bytes alone.
 * Every `at` is an offset into the decoded text. Parentheses leave no trace.
 */

interface Node<Kind extends string> {
  readonly kind: Kind
  readonly at: number
}

export interface Name extends Node<'name'> {
  readonly id: string
}

export interface Call extends Node<'call'> {
  readonly callee: Expression
  readonly args: readonly Expression[]
  readonly keywords: readonly Keyword[]
}

/** `name=value`, or `**value` when there is no name. */
export interface Keyword {
  readonly name: string | undefined
  readonly value: Expression
}

export interface Lambda extends Node<'lambda'> {
  readonly params: readonly Parameter[]
  readonly body: Expression
}

export type Expression =
  | Name
  | Call
  | Lambda
  | (Node<'attribute'> & { readonly object: Expression; readonly name: string })
  /** `a[b, c]` has two arguments; `a[()]` has one, an empty tuple. */
  | (Node<'subscript'> & { readonly object: Expression; readonly args: readonly Expression[] })
  | (Node<'slice'> & {
      readonly from: Expression | undefined
      readonly to: Expression | undefined
      readonly step: Expression | undefined
    })
  /** Escapes decoded, neighbouring strings joined. One with a `\N{…}`, or a t-string, is `opaque`. */
  | (Node<'string'> & { readonly value: string; readonly bytes?: true })
  /** A hole with a conversion, a format or `=` is `opaque`. */
  | (Node<'fstring'> & { readonly parts: readonly Expression[] })
  /** Never negative. An imaginary number is `opaque`. */
  | (Node<'number'> & { readonly value: number; readonly float: boolean })
  | (Node<'boolean'> & { readonly value: boolean })
  | Node<'none'>
  | Node<'ellipsis'>
  | (Node<'list' | 'tuple' | 'set'> & { readonly items: readonly Expression[] })
  /** An entry without a key is `**value`. */
  | (Node<'dict'> & {
      readonly entries: readonly { readonly key: Expression | undefined; readonly value: Expression }[]
    })
  | (Node<'star'> & { readonly value: Expression })
  | (Node<'unary'> & { readonly operator: '-' | '+' | '~' | 'not'; readonly operand: Expression })
  /**
   * A run of one operator, flat and read from the left: `a | b | c` has three operands. Covers
   * arithmetic, `and`, `or` and comparisons (`not in`, `is not`). A chained comparison is `opaque`,
   * and so is a chain of hundreds of tokens that mixes operators of one precedence.
   */
  | (Node<'binary'> & { readonly operator: string; readonly operands: readonly Expression[] })
  | (Node<'conditional'> & {
      readonly test: Expression
      readonly whenTrue: Expression
      readonly whenFalse: Expression
    })
  /** A list, set, dict or generator with one `for` and at most one `if`. Others are `opaque`. */
  | (Node<'comprehension'> & {
      /** Only a dict has one. */
      readonly key: Expression | undefined
      readonly element: Expression
      readonly target: Expression
      readonly iterable: Expression
      readonly condition: Expression | undefined
    })
  /** Valid Python that nothing here needs to understand. */
  | Node<'opaque'>

export interface Parameter {
  readonly name: string
  readonly at: number
  /** `*args` or `**kwargs`. A bare `*` or `/` is no parameter. */
  readonly star?: '*' | '**' | undefined
  readonly annotation: Expression | undefined
  readonly default: Expression | undefined
}

export interface TypeParameter {
  readonly name: string
  readonly at: number
  readonly star?: '*' | '**' | undefined
  /** A tuple, for constraints. */
  readonly bound: Expression | undefined
  readonly default: Expression | undefined
}

interface Annotations {
  /**
   * Cleaned as by `inspect.cleandoc`: the docstring of a class or function, or the string that
   * follows an assignment or a `type` statement (else the `#:` comments above or beside it).
   */
  readonly doc?: string | undefined
  /** From `# py-interfaces: export` or `ignore`, on the statement's lines or in the comments just above. */
  readonly directive?: 'export' | 'ignore' | undefined
}

/** `at` is that of the name, here and in functions and `type` statements. */
export interface ClassStatement extends Node<'class'>, Annotations {
  readonly name: string
  readonly decorators: readonly Expression[]
  readonly typeParams: readonly TypeParameter[]
  readonly bases: readonly Expression[]
  readonly keywords: readonly Keyword[]
  readonly body: readonly Statement[]
}

export interface FunctionStatement extends Node<'function'>, Annotations {
  readonly name: string
  readonly decorators: readonly Expression[]
  readonly typeParams: readonly TypeParameter[]
  readonly params: readonly Parameter[]
  readonly returns: Expression | undefined
  /** The body is not parsed until `parseBody` is asked for it. */
  readonly body: { readonly from: number; readonly to: number }
}

/**
 * `a = b = 1` has two targets, `a, b = c` has one, a tuple, and a comprehension that stands alone has none.
 * `a: int` has no value.
 */
export interface Assignment extends Node<'assign'>, Annotations {
  readonly targets: readonly Expression[]
  readonly annotation: Expression | undefined
  readonly value: Expression | undefined
}

/** What follows the name in `name: annotation = value`. Its offsets are those in `_: annotation = value`. */
export interface FieldForm {
  readonly annotation: Expression
  readonly value: Expression | undefined
}

/**
 * A short annotated assignment without a call, directly in a class body. All that are written alike after the name,
 * in any file, share one form. `assignmentOf` spells it out.
 */
export interface FieldStatement extends Node<'field'>, Pick<Annotations, 'doc'> {
  readonly name: string
  readonly form: FieldForm
}

export interface TypeStatement extends Node<'type'>, Annotations {
  readonly name: string
  readonly typeParams: readonly TypeParameter[]
  readonly value: Expression
}

export interface ImportedName {
  /** Dotted in an `import`; `*` in a star import. */
  readonly name: string
  readonly alias: string | undefined
}

/**
 * Statements that bind or call nothing are left out. A `with` gives way to its body, the `else` block
 * of a loop follows the loop, and each `case` of a `match` is an `if` with an opaque test.
 */
export type Statement =
  | ClassStatement
  | FunctionStatement
  | Assignment
  | FieldStatement
  | TypeStatement
  | (Node<'import'> & { readonly names: readonly ImportedName[] })
  /** `level` counts the leading dots. `module` is empty in `from . import a`. */
  | (Node<'from'> & {
      readonly level: number
      readonly module: string
      readonly names: readonly ImportedName[]
    })
  /** `a += b` has the operator `+`. */
  | (Node<'augment'> & { readonly target: Expression; readonly operator: string; readonly value: Expression })
  /** A call that stands alone, awaited or not. */
  | (Node<'expression'> & { readonly value: Call })
  /** An `elif` is an `if` alone in `otherwise`. */
  | (Node<'if'> & {
      readonly test: Expression
      readonly body: readonly Statement[]
      readonly otherwise: readonly Statement[]
    })
  /** `body` runs on into the `else` and `finally` blocks. */
  | (Node<'try'> & {
      readonly body: readonly Statement[]
      readonly handlers: readonly (readonly Statement[])[]
    })
  | (Node<'for'> & {
      readonly target: Expression
      readonly iterable: Expression
      readonly body: readonly Statement[]
    })
  | (Node<'while'> & { readonly body: readonly Statement[] })
  | (Node<'return'> & { readonly value: Expression | undefined })

export interface SyntaxFault {
  readonly code: 'syntax-error' | 'bad-encoding' | 'limit-exceeded'
  readonly message: string
  readonly at: number
}

export interface Summary {
  /** The decoded source, without a byte-order mark and with `\n` for every line end. */
  readonly text: string
  /** The offset at which each line starts. */
  readonly lines: readonly number[]
  readonly body: readonly Statement[]
  /** When there is one, `body` may lack anything. */
  readonly fault: SyntaxFault | undefined
}
