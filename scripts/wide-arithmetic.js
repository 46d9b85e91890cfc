// A transform for AssemblyScript, which has no builtins for wide arithmetic yet, though its Binaryen has them.
// It supplies the two steps that assembly/wide/product.ts declares. A call of either is a statement, whose first
// two arguments are locals: the halves of a 128-bit sum, which it adds to in place.

const STEPS = /\/(addProduct|addWide)$/

/** The compiler gives it `this.binaryen`. */
export class WideArithmetic {
  afterCompile(module) {
    const { binaryen } = this
    const { Block, Call, If, LocalGet, Loop } = binaryen
    const { i64, local, tuple } = module
    const halves = binaryen.createType([binaryen.i64, binaryen.i64])

    /** The instructions for one call. The local `spare` holds a result until both halves are taken. */
    function expand(call, spare) {
      const split = (wide) => [
        tuple.extract(local.tee(spare, wide, halves), 0),
        tuple.extract(local.get(spare, halves), 1),
      ]
      const [low, high, x, y] = Call.getOperands(call)
      if ([low, high].some((half) => binaryen.getExpressionId(half) !== binaryen.LocalGetId)) {
        throw new Error(`${Call.getTarget(call)} takes two variables first: declare them with let`)
      }
      const term = Call.getTarget(call).endsWith('addProduct') ? split(i64.mul_wide_s(x, y)) : [x, y]
      const sum = split(i64.add128(low, high, ...term))
      const sets = [low, high].map((half, i) => local.set(LocalGet.getIndex(half), sum[i]))
      return module.block(null, sets)
    }

    function rewrite(statement, spare) {
      const id = binaryen.getExpressionId(statement)
      const inner = (child) => child && rewrite(child, spare)
      if (id === binaryen.CallId && STEPS.test(Call.getTarget(statement))) return expand(statement, spare)
      if (id === binaryen.BlockId) Block.setChildren(statement, Block.getChildren(statement).map(inner))
      if (id === binaryen.LoopId) Loop.setBody(statement, inner(Loop.getBody(statement)))
      if (id === binaryen.IfId) {
        If.setIfTrue(statement, inner(If.getIfTrue(statement)))
        If.setIfFalse(statement, inner(If.getIfFalse(statement)))
      }
      return statement
    }

    module.setFeatures(module.getFeatures() | binaryen.Features.WideArithmetic | binaryen.Features.Multivalue)
    const functions = Array.from({ length: module.getNumFunctions() }, (_, i) =>
      binaryen.getFunctionInfo(module.getFunctionByIndex(i)),
    )
    // The declarations go too, so a call that was missed fails validation.
    for (const { name, params, results, vars, body } of functions) {
      module.removeFunction(name)
      if (STEPS.test(name)) continue
      const spare = binaryen.expandType(params).length + vars.length
      module.addFunction(name, params, results, [...vars, halves], rewrite(body, spare))
    }
  }
}
