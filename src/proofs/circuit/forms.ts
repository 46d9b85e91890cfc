// Forms: constant + Σ coefficient·v_j, over the integers.

export interface Form {
  readonly constant: bigint
  readonly terms: readonly (readonly [variable: number, coefficient: bigint])[]
}

export function constant(value: bigint): Form {
  return { constant: value, terms: [] }
}

/** v_j */
export function variable(j: number): Form {
  return { constant: 0n, terms: [[j, 1n]] }
}

export function times(factor: bigint, form: Form): Form {
  return {
    constant: factor * form.constant,
    terms: form.terms.map(([variable, coefficient]) => [variable, factor * coefficient]),
  }
}

export function sum(forms: readonly Form[]): Form {
  return {
    constant: forms.reduce((total, form) => total + form.constant, 0n),
    terms: forms.flatMap(({ terms }) => terms),
  }
}

export function minus(left: Form, right: Form): Form {
  return sum([left, times(-1n, right)])
}

/** scale·constant + Σ coefficient·values_j. That is F(v) with a scale of 1, F⟨k⟩ with 0, and F[f] with E. */
export function evaluate(form: Form, values: readonly bigint[], scale: bigint): bigint {
  let total = scale * form.constant
  for (const [variable, coefficient] of form.terms) total += coefficient * values[variable]
  return total
}
