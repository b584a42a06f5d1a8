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
  /** A hole with `=`, or with a hole in its format, is `opaque`. */
  | (Node<'fstring'> & { readonly parts: readonly Expression[] })
  /** A hole of an f-string, with what follows its value: `!r`, `:>8` or both. */
  | (Node<'formatted'> & { readonly value: Expression; readonly format: string })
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
  | (Node<'star' | 'await'> & { readonly value: Expression })
  /** `yield from a` has the value `*a`. */
  | (Node<'yield'> & { readonly value: Expression | undefined })
  | (Node<'walrus'> & { readonly name: string; readonly value: Expression })
  | (Node<'unary'> & { readonly operator: '-' | '+' | '~' | 'not'; readonly operand: Expression })
  /**
   * A run of one operator, flat and read from the left: `a | b | c` has three operands. Covers
   * arithmetic, `and`, `or` and comparisons (`not in`, `is not`). `a < b < c` is `a < b and b < c`.
   * A chain of hundreds of tokens that mixes operators of one precedence is `opaque`.
   */
  | (Node<'binary'> & { readonly operator: string; readonly operands: readonly Expression[] })
  | (Node<'conditional'> & {
      readonly test: Expression
      readonly whenTrue: Expression
      readonly whenFalse: Expression
    })
  | (Node<'comprehension'> & {
      readonly makes: 'list' | 'set' | 'dict' | 'generator'
      /** Only a dict has one. */
      readonly key: Expression | undefined
      readonly element: Expression
      readonly loops: readonly Loop[]
    })
  /** Valid Python that nothing here needs to understand. */
  | Node<'opaque'>

/** One `for` of a comprehension, with the `if`s that follow it. */
export interface Loop {
  readonly target: Expression
  readonly iterable: Expression
  readonly conditions: readonly Expression[]
}

export interface Parameter {
  readonly name: string
  readonly at: number
  /** `*args` or `**kwargs`. A bare `*` or `/` is no parameter. */
  readonly star?: '*' | '**' | undefined
  /** For one before a `/` or after a `*`. */
  readonly only?: 'position' | 'keyword' | undefined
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
  readonly async: true | undefined
  readonly body: FunctionBody
}

/** Where the body lies. It is not parsed until `parseBody` is asked for it. */
export interface FunctionBody {
  readonly from: number
  readonly to: number
  /** Kept by `parseBody`. `null` if it is not valid Python. */
  parsed?: readonly Statement[] | null
}

/** `a = b = 1` has two targets, and `a, b = c` has one, a tuple. `a: int` has no value. */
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

export interface Handler {
  readonly caught: Expression | undefined
  readonly name: string | undefined
  readonly body: readonly Statement[]
}

/** A pattern is held as the expression that it looks like, with `|` in place of `as`. */
export interface Case {
  readonly pattern: Expression
  readonly guard: Expression | undefined
  readonly body: readonly Statement[]
}

export interface WithItem {
  readonly manager: Expression
  readonly target: Expression | undefined
}

/** `pass`, `assert` and a constant that stands alone are left out. */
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
  | (Node<'expression'> & { readonly value: Expression })
  /** An `elif` is an `if` alone in `otherwise`. */
  | (Node<'if'> & {
      readonly test: Expression
      readonly body: readonly Statement[]
      readonly otherwise: readonly Statement[]
    })
  | (Node<'try'> & {
      readonly body: readonly Statement[]
      readonly handlers: readonly Handler[]
      readonly otherwise: readonly Statement[]
      readonly final: readonly Statement[]
    })
  | (Node<'for'> & {
      readonly target: Expression
      readonly iterable: Expression
      readonly body: readonly Statement[]
      readonly otherwise: readonly Statement[]
    })
  | (Node<'while'> & {
      readonly test: Expression
      readonly body: readonly Statement[]
      readonly otherwise: readonly Statement[]
    })
  | (Node<'with'> & { readonly items: readonly WithItem[]; readonly body: readonly Statement[] })
  | (Node<'match'> & { readonly subject: Expression; readonly cases: readonly Case[] })
  | (Node<'return' | 'raise'> & { readonly value: Expression | undefined })
  | (Node<'delete'> & { readonly targets: readonly Expression[] })
  | (Node<'global' | 'nonlocal'> & { readonly names: readonly string[] })
  | Node<'break' | 'continue'>

export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind }
export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind }

export interface SyntaxFault {
  readonly code: 'syntax-error' | 'bad-encoding' | 'limit-exceeded'
  readonly message: string
  readonly at: number
}

export interface Summary {
  /** The decoded source, without a byte-order mark and with `\n` for every line end. */
  readonly text: string
  /** The offset at which each line starts. Kept by `locate`. */
  lines?: readonly number[]
  readonly body: readonly Statement[]
  /** When there is one, `body` may lack anything. */
  readonly fault: SyntaxFault | undefined
}
