/** A set of small natural numbers. Where it is dense, it takes a hundredth of a `Set`'s memory. */
export class BitSet {
  private bytes = new Uint8Array(0);

  /** Whether the number is new. */
  add(number: number): boolean {
    const index = number >>> 3;
    const bit = 1 << (number & 7);
    const byte = this.bytes[index] ?? this.growTo(index);
    this.bytes[index] = byte | bit;
    return (byte & bit) === 0;
  }

  private growTo(index: number): 0 {
    const larger = new Uint8Array(2 * index + 1);
    larger.set(this.bytes);
    this.bytes = larger;
    return 0;
  }
}
