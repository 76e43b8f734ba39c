/** A growing byte buffer with WebAssembly's integer encodings. */
export class ByteWriter {
  private buffer = new Uint8Array(4096);
  length = 0;

  byte(value: number): void {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = value;
  }

  bytes(values: ArrayLike<number>): void {
    this.reserve(values.length);
    if (values.length > 32) this.buffer.set(values, this.length);
    else for (let i = 0; i < values.length; i++) this.buffer[this.length + i] = values[i];
    this.length += values.length;
  }

  unsigned(value: number): void {
    let rest = value >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  /** A length, then the bytes. */
  sized(values: ArrayLike<number>): void {
    this.unsigned(values.length);
    this.bytes(values);
  }

  name(ascii: string): void {
    this.sized(Array.from(ascii, (character) => character.charCodeAt(0) & 0x7f));
  }

  view(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + extra));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

export function unsignedLeb(value: number, into: number[] = []): number[] {
  let rest = value >>> 0;
  for (; rest > 0x7f; rest >>>= 7) into.push((rest & 0x7f) | 0x80);
  into.push(rest);
  return into;
}

export function signedLeb(value: number, into: number[] = []): number[] {
  let rest = value | 0;
  for (; rest < -64 || rest > 63; rest >>= 7) into.push((rest & 0x7f) | 0x80);
  into.push(rest & 0x7f);
  return into;
}
