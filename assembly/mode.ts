/** What a product does to the sums. */
export enum Mode {
  /** sums = a·b */
  Set,
  /** sums += a·b */
  Add,
  /** sums = 2·a·b */
  Double,
  /** sums = a², where b is a: products off the diagonal are made once and doubled. */
  Square,
}
