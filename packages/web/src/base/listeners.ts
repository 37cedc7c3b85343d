/** Those who want to hear of one kind of event. */
export class Listeners<Details extends unknown[] = []> {
  private readonly all = new Set<(...details: Details) => void>()

  /** Returns the function that ends it. */
  add(listener: (...details: Details) => void): () => void {
    this.all.add(listener)
    return () => this.all.delete(listener)
  }

  tell(...details: Details): void {
    for (const listener of this.all) listener(...details)
  }
}
