"""Turn a trace into a numba function that runs it on several series at once, in SIMD lanes."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from antilimit._batches.kernels import cache
from antilimit._batches.kernels.tracers import MASKS, Lane, schedule
from antilimit._numbers.locks import Lock

SIMD_WIDTH = 4
"""Series side by side: one AVX2 register of doubles."""

_NUMBERS = ir.VectorType(ir.DoubleType(), SIMD_WIDTH)
_INPUT = numba.types.Array(numba.float64, 2, "A", readonly=True)
_KERNEL_TYPE = numba.void(*[_INPUT] * 5, numba.float64[:, ::1])

_compiling: Sequence[Lane] = ()
_stranded = False


def _strand() -> None:
    """A child forked in the middle of compiling has numba's own locks held for good."""
    global _stranded
    _stranded = True


_lock = Lock(abandoned=_strand)


def can_compile() -> bool:
    return not (numba.config.DISABLE_JIT or _stranded)


def compile_graph(outputs: Sequence[Lane]) -> Callable[..., NDArray[np.float64]]:
    """A function from five input arrays, with a row for each series, to a row for each output."""
    global _compiling

    def kernel(a: Any, b: Any, c: Any, d: Any, e: Any, out: Any) -> None:
        for first in range(0, len(a), SIMD_WIDTH):
            _group(a, b, c, d, e, out, first)

    # numba names its cache files after the function and replaces them atomically. With the trace
    # in the name, neither a changed plugin nor a race between processes can serve a wrong kernel.
    kernel.__qualname__ = f"kernel_{_digest(outputs)}"
    with _lock:
        _compiling = outputs
        compiled = _cached(kernel) or numba.njit(_KERNEL_TYPE, nogil=True)(kernel)

    def run(inputs: Sequence[NDArray[np.float64]], rows: int) -> NDArray[np.float64]:
        count = len(inputs[0])
        out = np.empty((rows, count + -count % SIMD_WIDTH))
        compiled(*inputs, out)
        return out[:, :count]

    return run


def _cached(kernel: Callable[..., None]) -> Any:
    """The kernel, compiled through numba's cache; None if there is nowhere to keep a cache."""
    try:
        compiled = numba.njit(nogil=True)(kernel)
        compiled._cache = cache.checked(kernel)
        compiled.compile(_KERNEL_TYPE)
    except Exception:
        return None
    compiled.disable_compile()
    return compiled


def _digest(outputs: Sequence[Lane]) -> str:
    cpu = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    text = repr((list(outputs[0].tracers.trace), [x.index for x in outputs], cpu))
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@intrinsic  # type: ignore[untyped-decorator]
def _group(typing: Any, a: Any, b: Any, c: Any, d: Any, e: Any, out: Any, first: Any) -> Any:
    """The trace that is being compiled, for the series from `first` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        *arrays, first = arguments
        kinds = signature.args[:-1]
        views = [
            context.make_array(k)(context, builder, x) for k, x in zip(kinds, arrays, strict=True)
        ]
        # The last group repeats its last series rather than read past the end.
        last = builder.sub(builder.extract_value(views[0].shape, 0), first.type(1))
        rows = [builder.add(first, first.type(i)) for i in range(SIMD_WIDTH)]
        rows = [builder.select(builder.icmp_signed("<", row, last), row, last) for row in rows]

        def address(source: int, *place: Any) -> Any:
            return cgutils.get_item_pointer(context, builder, kinds[source], views[source], place)

        def load(source: int, column: int) -> Any:
            vector = ir.Constant(_NUMBERS, ir.Undefined)
            for i, row in enumerate(rows):
                number = builder.load(address(source, row, first.type(column)), align=1)
                vector = builder.insert_element(vector, number, ir.IntType(32)(i))
            return vector

        for row, value in enumerate(_Emitter(builder, load).numbers(_compiling)):
            target = builder.bitcast(address(5, first.type(row), first), _NUMBERS.as_pointer())
            builder.store(value, target, align=8)

    return numba.void(a, b, c, d, e, out, first), generate


class _Emitter:
    """Writes LLVM instructions for the requested lanes, and skips the rest of the trace."""

    def __init__(self, builder: Any, load: Callable[[int, int], Any]) -> None:
        self.builder = builder
        self.load = load
        self.values: dict[int, Any] = {}

    def numbers(self, lanes: Sequence[Lane]) -> list[Any]:
        for lane in schedule(lanes, self.values):
            self.values[lane.index] = self._emit(lane)
        return list(map(self._number, lanes))

    def _number(self, lane: Lane) -> Any:
        value = self.values[lane.index]
        return self.builder.uitofp(value, _NUMBERS) if lane.operation in MASKS else value

    def _mask(self, lane: Lane) -> Any:
        value = self.values[lane.index]
        if lane.operation in MASKS:
            return value
        return self.builder.fcmp_ordered("!=", value, ir.Constant(_NUMBERS, [0.0] * SIMD_WIDTH))

    def _emit(self, lane: Lane) -> Any:
        builder, operands = self.builder, lane.operands
        numbers, masks = map(self._number, operands), map(self._mask, operands)
        match lane.operation:
            case "constant":
                return ir.Constant(_NUMBERS, [lane.detail] * SIMD_WIDTH)
            case "input":
                return self.load(*lane.detail)
            case "+" | "-" | "*" | "/" as sign:
                name = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}[sign]
                return getattr(builder, name)(*numbers)
            case "<" | "<=" | "==" as sign:
                return builder.fcmp_ordered(sign, *numbers)
            case "&" | "|" | "not" as sign:
                return getattr(builder, {"&": "and_", "|": "or_", "not": "not_"}[sign])(*masks)
            case "abs" | "sqrt" as name:
                kind = ir.FunctionType(_NUMBERS, [_NUMBERS])
                symbol = f"llvm.{'fabs' if name == 'abs' else name}.v{SIMD_WIDTH}f64"
                return builder.call(
                    cgutils.get_or_insert_function(builder.module, kind, symbol), [*numbers]
                )
            case "where":
                return builder.select(next(masks), *map(self._number, operands[1:]))
            case "result":
                return self.values[operands[0].index][lane.detail]
        return self._branch(*lane.arms())

    def _branch(self, condition: Lane, kept: Sequence[Lane], changed: Sequence[Lane]) -> list[Any]:
        builder, bits = self.builder, ir.IntType(SIMD_WIDTH)
        old, outside = list(map(self._number, kept)), len(self.values)
        taken = builder.icmp_unsigned("!=", builder.bitcast(self._mask(condition), bits), bits(0))
        before = builder.block
        with builder.if_then(taken, likely=False):
            new, after = self.numbers(changed), builder.block
        # What was computed inside the branch is not there for the code after it.
        while len(self.values) > outside:
            self.values.popitem()
        merged = [builder.phi(_NUMBERS) for _ in old]
        for phi, if_skipped, if_taken in zip(merged, old, new, strict=True):
            phi.add_incoming(if_skipped, before)
            phi.add_incoming(if_taken, after)
        return merged
