import { pngUrl } from "./png.ts";

/** As much of a browser's canvas as plotly uses to paint a heatmap or an image. */
export class StandInCanvas {
  width = 0;
  height = 0;
  fillStyle = "rgba(0,0,0,0)";
  #pixels?: Uint8Array;

  get pixels(): Uint8Array {
    return this.#pixels ??= new Uint8Array(4 * Math.floor(this.width) * Math.floor(this.height));
  }

  getContext(): this {
    return this;
  }

  createImageData(width: number, height: number): { data: Uint8Array } {
    return { data: new Uint8Array(4 * width * height) };
  }

  putImageData(image: { data: Uint8Array }): void {
    this.#pixels = image.data;
  }

  fillRect(x: number, y: number, width: number, height: number): void {
    const [red, green, blue, alpha = 1] = (this.fillStyle.match(/[\d.]+/g) ?? []).map(Number);
    const colour = [red, green, blue, 255 * alpha];
    const span = (start: number, length: number, limit: number): number[] =>
      [Math.min(start, start + length), Math.max(start, start + length)]
        .map((edge) => Math.min(Math.max(Math.round(edge), 0), Math.floor(limit)));
    const [left, right] = span(x, width, this.width);
    const [top, bottom] = span(y, height, this.height);
    for (let row = top; row < bottom; row++) {
      for (let col = left; col < right; col++) {
        this.pixels.set(colour, 4 * (row * Math.floor(this.width) + col));
      }
    }
  }

  toDataURL(): string {
    return pngUrl(Math.floor(this.width), Math.floor(this.height), this.pixels);
  }
}
