"""Record plain arithmetic once, and write it out again as straight-line source code."""

import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from antilimit._numbers.scalars import Constant


class Untraceable(TypeError):
    """The traced code asked for an actual value."""


def _operator(template: str, *, reflected: bool = False) -> Callable[..., "Node"]:
    def apply(self: "Node", *other: Any) -> "Node":
        return self.graph.apply(template, *((*other, self) if reflected else (self, *other)))

    return apply


class Node:
    """A number that is not known yet: an input, a constant, or a `template` of other nodes."""

    __slots__ = ("constant", "graph", "name", "operands", "template", "varies")
    __array_ufunc__ = None

    def __init__(
        self,
        graph: "Graph",
        name: str,
        template: str | None = None,
        operands: Sequence["Node"] = (),
        *,
        varies: bool = False,
        constant: Fraction | None = None,
    ) -> None:
        self.graph = graph
        self.name = name
        self.template = template
        self.operands = operands
        self.constant = constant
        # Whether it depends on the data, and not only on k, n and the method's options.
        self.varies: bool = varies or any(operand.varies for operand in operands)

    __add__, __radd__ = _operator("{} + {}"), _operator("{} + {}", reflected=True)
    __sub__, __rsub__ = _operator("{} - {}"), _operator("{} - {}", reflected=True)
    __mul__, __rmul__ = _operator("{} * {}"), _operator("{} * {}", reflected=True)
    __truediv__, __rtruediv__ = _operator("{} / {}"), _operator("{} / {}", reflected=True)
    __and__, __or__ = _operator("{} & {}"), _operator("{} | {}")
    __lt__, __gt__ = _operator("{} < {}"), _operator("{} > {}")
    __le__, __ge__ = _operator("{} <= {}"), _operator("{} >= {}")
    __rpow__ = _operator("power({}, {})", reflected=True)
    __neg__, __abs__ = _operator("-{}"), _operator("abs({})")

    def elementary(self, name: str) -> "Node":
        return self.graph.apply(name + "({})", self)

    def __pow__(self, exponent: Any) -> Any:
        # Small powers become products, which every number type has and which cannot raise.
        whole = self.graph.node(exponent).constant
        if whole is None or whole.denominator != 1 or abs(whole) > 8:
            return self.graph.apply("power({}, {})", self, exponent)
        if whole < 0:
            return 1 / self**-whole
        return self.graph.node(1) if whole == 0 else self ** (whole - 1) * self

    def __bool__(self) -> bool:
        if self.constant is None:
            raise Untraceable("the recursion branches on a value")
        return bool(self.constant)

    def __eq__(self, other: object) -> bool:
        raise Untraceable("the recursion compares values")

    __hash__ = object.__hash__


class PositiveIndex(Node):
    """The order k after the first step, which is known only to be positive."""

    __slots__ = ()
    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return False if isinstance(other, int) and other <= 0 else super().__eq__(other)

    def __gt__(self, other: Any) -> Any:
        return True if isinstance(other, int) and other <= 0 else super().__gt__(other)


class Graph:
    """The operations recorded so far. A repeated operation is recorded once."""

    def __init__(self) -> None:
        self._nodes: dict[tuple[Any, ...], Node] = {}

    def input(self, name: str, *, varies: bool = True) -> Node:
        return Node(self, name, varies=varies)

    def node(self, x: Any) -> Node:
        if isinstance(x, Node):
            return x
        if isinstance(x, Constant):
            return self.node(x.compute())
        if not isinstance(x, numbers.Real | Decimal):
            raise Untraceable(f"{type(x).__name__} is not a real constant")
        # Through the text, so that a plugin's 0.1 is one tenth in every arithmetic.
        value = Fraction(str(int(x) if isinstance(x, bool) else x))
        key = ("constant", value)
        if key not in self._nodes:
            whole = value.denominator == 1 and abs(value) < 2**31
            name = f"({value})" if whole else f"exactly({value.numerator}, {value.denominator})"
            self._nodes[key] = Node(self, name, constant=value)
        return self._nodes[key]

    def apply(self, template: str, *arguments: Any) -> Node:
        operands = [self.node(x) for x in arguments]
        if (simpler := self._simplified(template, *operands)) is not None:
            return simpler
        key = (template, *(operand.name for operand in operands))
        if key not in self._nodes:
            self._nodes[key] = Node(self, f"v{len(self._nodes)}", template, operands)
        return self._nodes[key]

    def _simplified(self, template: str, *operands: Node) -> Node | None:
        """Remove the work that z = 0 and z = 1 make needless."""
        if len(operands) != 2:
            return operands[0] if template == "-{}" and operands[0].constant == 0 else None
        a, b = operands
        match template, a.constant, b.constant:
            case ("{} + {}" | "{} - {}", _, 0) | ("{} * {}" | "{} / {}", _, 1) | ("{} * {}", 0, _):
                return a
            case ("{} + {}", 0, _) | ("{} * {}", 1, _) | ("{} * {}", _, 0):
                return b
            case ("{} - {}", 0, _):
                return -b
        return None


def ancestors(outputs: Iterable[Node], known: Callable[[Node], bool]) -> list[Node]:
    """The nodes that the outputs need, operands first. The search stops at `known` nodes."""
    ordered: dict[int, Node] = {}
    stack = [(node, False) for node in reversed(list(outputs))]
    while stack:
        node, expanded = stack.pop()
        if id(node) in ordered:
            continue
        if expanded or known(node):
            ordered[id(node)] = node
        else:
            stack += [(node, True), *((operand, False) for operand in reversed(node.operands))]
    return list(ordered.values())


def source(
    outputs: Sequence[Node], spell: Callable[[Node], str | None] = lambda node: None
) -> tuple[list[str], list[str]]:
    """Assignments, and then an expression for each output. `spell` may give a node other text."""
    nodes = ancestors(outputs, lambda node: spell(node) is not None)
    uses = Counter(id(x) for node in nodes if spell(node) is None for x in node.operands)
    uses.update(id(node) for node in outputs)
    text: dict[int, str] = {}
    lines = []
    for node in nodes:
        if (spelling := spell(node)) is not None or node.template is None:
            text[id(node)] = spelling or node.name
            continue
        expression = node.template.format(*(text[id(x)] for x in node.operands))
        # A value used once gets no name, so that NumPy reuses its memory while it is in cache.
        if uses[id(node)] == 1 and len(expression) < 200:
            text[id(node)] = f"({expression})"
        else:
            lines.append(f"{node.name} = {expression}")
            text[id(node)] = node.name
    return lines, [text[id(node)] for node in outputs]


def define(code: str, name: str, **namespace: Any) -> Any:
    """Run generated source, which holds only our templates and integers, and take out `name`."""
    exec(compile(code, f"<antilimit {name}>", "exec"), namespace)
    return namespace[name]
