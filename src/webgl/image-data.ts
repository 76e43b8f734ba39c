/** RGBA bytes, top row first and not premultiplied, as in a browser. */
export class ImageData {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
  readonly colorSpace = 'srgb';

  constructor(width: number, height: number);
  constructor(data: Uint8ClampedArray, width: number, height?: number);
  constructor(first: Uint8ClampedArray | number, second: number, third?: number) {
    if (typeof first === 'number') {
      this.width = first >>> 0;
      this.height = second >>> 0;
      this.data = new Uint8ClampedArray(4 * this.width * this.height);
      return;
    }
    this.data = first;
    this.width = second >>> 0;
    this.height = (third ?? first.length / (4 * this.width)) >>> 0;
    if (first.length !== 4 * this.width * this.height) {
      throw new RangeError(`ImageData: ${first.length} bytes are not ${this.width}x${this.height} RGBA pixels`);
    }
  }
}
