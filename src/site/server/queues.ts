// Work that waits: how much of it there may be, and how it is shared.
import { busy } from './refusal.js'

/** A bound on what is under way at one time. Whatever would pass it is refused as BUSY. */
export class Allowance {
  constructor(private left: number) {}

  take(amount: number): void {
    if (amount > this.left) throw busy()
    this.left -= amount
  }

  giveBack(amount: number): void {
    this.left += amount
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    this.take(1)
    try {
      return await work()
    } finally {
      this.giveBack(1)
    }
  }
}

/** An item starts at once if it can. Otherwise it waits, and goes with the others that have gathered by then. */
export class Batches<Item, Result> {
  private readonly waiting: { item: Item; resolve(result: Result): void; reject(error: unknown): void }[] = []

  /** At most `free` batches are under way, each of at most `size`. `work` gives a result for each item. */
  constructor(
    private free: number,
    private readonly size: number,
    private readonly work: (items: Item[]) => Promise<Result[]>,
  ) {}

  add(item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ item, resolve, reject })
      if (this.free > 0) this.drain()
    })
  }

  private async drain(): Promise<void> {
    this.free--
    while (this.waiting.length > 0) {
      const batch = this.waiting.splice(0, this.size)
      try {
        const results = await this.work(batch.map(({ item }) => item))
        for (const [i, { resolve }] of batch.entries()) resolve(results[i])
      } catch (error) {
        for (const { reject } of batch) reject(error)
      }
    }
    this.free++
  }
}
