const MODULUS = 0x3fff_ffff;

/** MySQL's generator for RAND(). The binlog records its state, so that a replica draws the same numbers. */
export class RandomSequence {
  constructor(
    public first: number = Math.floor(Math.random() * MODULUS),
    public second: number = Math.floor(Math.random() * MODULUS),
  ) {}

  next(): number {
    this.first = ((this.first % MODULUS) * 3 + (this.second % MODULUS)) % MODULUS;
    this.second = (this.first + (this.second % MODULUS) + 33) % MODULUS;
    return this.first / MODULUS;
  }
}
