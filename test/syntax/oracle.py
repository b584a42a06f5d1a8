"""What a summary should hold, according to CPython's own parser. Runs on 3.8 and later.

Reads a JSON list of {"path": ...} or {"source": ...} and prints a line of JSON for each: its
statements, or the line of its syntax error.
"""

import ast
import inspect
import json
import sys
import warnings

OPERATORS = dict(
    Add="+", Sub="-", Mult="*", MatMult="@", Div="/", Mod="%", Pow="**", LShift="<<", RShift=">>",
    BitOr="|", BitXor="^", BitAnd="&", FloorDiv="//", And="and", Or="or", Invert="~", Not="not",
    UAdd="+", USub="-", Eq="==", NotEq="!=", Lt="<", LtE="<=", Gt=">", GtE=">=", Is="is",
    IsNot="is not", In="in", NotIn="not in",
)  # fmt: skip
COMPREHENSIONS = dict(ListComp="list", SetComp="set", DictComp="dict", GeneratorExp="generator")
OPAQUE = {"kind": "opaque"}


def kind_of(node):
    return type(node).__name__


def shaped(kind, **fields):
    return {"kind": kind, **fields}


def constant(value):
    if value is None or value is ...:
        return shaped("none" if value is None else "ellipsis")
    if isinstance(value, bool):
        return shaped("boolean", value=value)
    if isinstance(value, str):
        return shaped("string", value=value)
    if isinstance(value, bytes):
        return shaped("string", value=value.decode("latin-1"), bytes=True)
    if isinstance(value, complex):
        return OPAQUE
    return shaped("number", value=float(value) if value < 1e300 else "huge", float=isinstance(value, float))


def binary(operator, nodes):
    first, *rest = expressions(nodes)
    joins = first["kind"] == "binary" and first["operator"] == operator
    return shaped("binary", operator=operator, operands=(first["operands"] if joins else [first]) + rest)


def hole(node):
    spec = node.format_spec.values if node.format_spec else []
    if any(kind_of(part) != "Constant" for part in spec):
        return OPAQUE
    if node.conversion == -1 and node.format_spec is None:
        return expression(node.value)
    conversion = "" if node.conversion == -1 else "!" + chr(node.conversion)
    written = "" if node.format_spec is None else ":" + "".join(part.value for part in spec)
    return shaped("formatted", value=expression(node.value), format=conversion + written)


def expressions(nodes):
    return [expression(node) for node in nodes]


def keywords(nodes):
    return [{"name": node.arg, "value": expression(node.value)} for node in nodes]


def expression(node):
    kind = kind_of(node)
    if node is None:
        return None
    if kind == "Name":
        return shaped("name", id=node.id, line=node.lineno)
    if kind == "Constant":
        return constant(node.value)
    if kind == "Call":
        return shaped(
            "call", callee=expression(node.func), args=expressions(node.args), keywords=keywords(node.keywords)
        )
    if kind == "Lambda":
        return shaped("lambda", params=parameters(node.args), body=expression(node.body))
    if kind == "Attribute":
        return shaped("attribute", object=expression(node.value), name=node.attr)
    if kind == "Subscript":
        index = expression(node.slice)
        args = index["items"] if index["kind"] == "tuple" and index["items"] else [index]
        return shaped("subscript", object=expression(node.value), args=args)
    if kind == "Index":
        return expression(node.value)
    if kind == "ExtSlice":
        return shaped("tuple", items=expressions(node.dims))
    if kind == "Slice":
        return shaped("slice", **dict(zip(["from", "to", "step"], expressions([node.lower, node.upper, node.step]))))
    if kind == "JoinedStr":
        parts = [part for part in node.values if part.value != ""]
        return shaped("fstring", parts=[constant(p.value) if kind_of(p) == "Constant" else hole(p) for p in parts])
    if kind in ("List", "Tuple", "Set"):
        return shaped(kind.lower(), items=expressions(node.elts))
    if kind == "Dict":
        pairs = zip(expressions(node.keys), expressions(node.values))
        return shaped("dict", entries=[{"key": key, "value": value} for key, value in pairs])
    if kind == "Starred":
        return shaped("star", value=expression(node.value))
    if kind == "UnaryOp":
        return shaped("unary", operator=OPERATORS[kind_of(node.op)], operand=expression(node.operand))
    if kind == "BinOp":
        return binary(OPERATORS[kind_of(node.op)], [node.left, node.right])
    if kind == "BoolOp":
        return binary(OPERATORS[kind_of(node.op)], node.values)
    if kind == "Compare":
        operands = expressions([node.left, *node.comparators])
        pairs = [
            shaped("binary", operator=OPERATORS[kind_of(operator)], operands=operands[index : index + 2])
            for index, operator in enumerate(node.ops)
        ]
        return pairs[0] if len(pairs) == 1 else shaped("binary", operator="and", operands=pairs)
    if kind in ("Await", "Yield"):
        return shaped(kind.lower(), value=expression(node.value))
    if kind == "YieldFrom":
        return shaped("yield", value=shaped("star", value=expression(node.value)))
    if kind == "NamedExpr":
        return shaped("walrus", name=node.target.id, value=expression(node.value))
    if kind == "IfExp":
        test, when_true, when_false = expressions([node.test, node.body, node.orelse])
        return shaped("conditional", test=test, whenTrue=when_true, whenFalse=when_false)
    if kind in COMPREHENSIONS:
        key, element = expressions([node.key, node.value] if kind == "DictComp" else [None, node.elt])
        loops = [
            {"target": expression(loop.target), "iterable": expression(loop.iter), "conditions": expressions(loop.ifs)}
            for loop in node.generators
        ]
        return shaped("comprehension", makes=COMPREHENSIONS[kind], key=key, element=element, loops=loops)
    return OPAQUE


def parameters(node):
    positional = node.posonlyargs + node.args
    defaults = [None] * (len(positional) - len(node.defaults)) + node.defaults
    found = [(arg, None, default) for arg, default in zip(positional, defaults)]
    found.append((node.vararg, "*", None))
    found += [(arg, None, default) for arg, default in zip(node.kwonlyargs, node.kw_defaults)]
    found.append((node.kwarg, "**", None))
    only = {**dict.fromkeys(node.posonlyargs, "position"), **dict.fromkeys(node.kwonlyargs, "keyword")}
    return [
        {
            "name": arg.arg,
            "star": star,
            "only": only.get(arg),
            "annotation": expression(arg.annotation),
            "default": expression(default),
        }
        for arg, star, default in found
        if arg
    ]


def type_parameters(node):
    return [
        {
            "name": param.name,
            "star": {"TypeVarTuple": "*", "ParamSpec": "**"}.get(kind_of(param)),
            "bound": expression(getattr(param, "bound", None)),
            "default": expression(getattr(param, "default_value", None)),
        }
        for param in getattr(node, "type_params", [])
    ]


def docstring(node):
    if kind_of(node) == "Expr" and kind_of(node.value) == "Constant" and isinstance(node.value.value, str):
        return inspect.cleandoc(node.value.value)
    return None


def definition(kind, node, **fields):
    return shaped(
        kind,
        name=node.name,
        decorators=expressions(node.decorator_list),
        typeParams=type_parameters(node),
        doc=docstring(node.body[0]),
        body=block(node.body),
        **fields,
    )


def statements(node, doc):
    kind = kind_of(node)
    if kind == "ClassDef":
        yield definition("class", node, bases=expressions(node.bases), keywords=keywords(node.keywords))
    elif kind in ("FunctionDef", "AsyncFunctionDef"):
        flags = {"async": kind == "AsyncFunctionDef" or None}
        yield definition("function", node, params=parameters(node.args), returns=expression(node.returns), **flags)
    elif kind == "Assign":
        yield shaped("assign", targets=expressions(node.targets), value=expression(node.value), doc=doc)
    elif kind == "AnnAssign":
        target, annotation, value = expressions([node.target, node.annotation, node.value])
        yield shaped("assign", targets=[target], annotation=annotation, value=value, doc=doc)
    elif kind == "AugAssign":
        target, value = expressions([node.target, node.value])
        yield shaped("augment", target=target, operator=OPERATORS[kind_of(node.op)], value=value)
    elif kind == "TypeAlias":
        yield shaped("type", name=node.name.id, typeParams=type_parameters(node), value=expression(node.value), doc=doc)
    elif kind in ("Import", "ImportFrom"):
        names = [{"name": name.name, "alias": name.asname} for name in node.names]
        if kind == "Import":
            yield shaped("import", names=names)
        else:
            yield shaped("from", level=node.level, module=node.module or "", names=names)
    elif kind == "Expr":
        value = expression(node.value)
        if value["kind"] not in ("string", "number", "boolean", "none", "ellipsis", "opaque"):
            yield shaped("expression", value=value)
    elif kind == "If":
        yield shaped("if", test=expression(node.test), **branches(node))
    elif kind in ("Try", "TryStar"):
        handlers = [
            {"caught": expression(each.type), "name": each.name, "body": block(each.body)} for each in node.handlers
        ]
        yield shaped("try", handlers=handlers, final=block(node.finalbody), **branches(node))
    elif kind in ("For", "AsyncFor"):
        yield shaped("for", target=expression(node.target), iterable=expression(node.iter), **branches(node))
    elif kind == "While":
        yield shaped("while", test=expression(node.test), **branches(node))
    elif kind == "Match":
        cases = [{"guard": expression(case.guard), "body": block(case.body)} for case in node.cases]
        yield shaped("match", subject=expression(node.subject), cases=cases)
    elif kind in ("With", "AsyncWith"):
        items = [
            {"manager": expression(item.context_expr), "target": expression(item.optional_vars)} for item in node.items
        ]
        yield shaped("with", items=items, body=block(node.body))
    elif kind in ("Return", "Raise"):
        yield shaped(kind.lower(), value=expression(node.value if kind == "Return" else node.exc))
    elif kind == "Delete":
        yield shaped("delete", targets=expressions(node.targets))
    elif kind in ("Global", "Nonlocal"):
        yield shaped(kind.lower(), names=node.names)
    elif kind in ("Break", "Continue"):
        yield shaped(kind.lower())


def branches(node):
    return {"body": block(node.body), "otherwise": block(node.orelse)}


def block(nodes):
    followers = [*nodes[1:], None]
    return [found for node, follower in zip(nodes, followers) for found in statements(node, docstring(follower))]


def has_lone_star(source):
    """`ast` takes `a = *b` and `*a = b`, which the compiler then refuses."""
    for node in ast.walk(ast.parse(source)):
        if kind_of(node) in ("Assign", "AnnAssign", "AugAssign", "Expr"):
            if any(kind_of(side) == "Starred" for side in ast.iter_child_nodes(node)):
                return True
    return False


def judge(case):
    if "path" in case:
        with open(case["path"], "rb") as file:
            source = file.read()
    else:
        source = case["source"].encode()
    try:
        return {"body": block(ast.parse(source).body), "loneStar": "source" in case and has_lone_star(source)}
    except (SyntaxError, ValueError) as error:
        return {"error": str(error), "line": getattr(error, "lineno", None)}


warnings.simplefilter("ignore")
sys.setrecursionlimit(10_000)
for case in json.load(sys.stdin):
    print(json.dumps(judge(case)))
