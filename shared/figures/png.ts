import { gzipSync, zlibSync } from 'fflate';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10];
const [BIT_DEPTH, GREY] = [8, 0];

const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(name: string, contents: Iterable<number>): number[] {
  const body = [...new TextEncoder().encode(name), ...contents];
  // A gzip stream ends with the same checksum that PNG wants, in the other byte order.
  const checksum = gzipSync(Uint8Array.from(body), { level: 0 }).slice(-8, -4).reverse();
  return [...word(body.length - name.length), ...body, ...checksum];
}

/** A grey picture, row after row, as a data URL. */
export function greyPng(pixels: Uint8Array, width: number): string {
  const height = pixels.length / width;
  // Each row starts with 1, which says that a pixel is stored as its difference from the last.
  const rows = new Uint8Array((width + 1) * height).map((_, at) => {
    const [row, column] = [Math.floor(at / (width + 1)), (at % (width + 1)) - 1];
    const pixel = row * width + column;
    return column < 0 ? 1 : (pixels[pixel] ?? 0) - (column > 0 ? (pixels[pixel - 1] ?? 0) : 0);
  });
  const bytes = [
    ...SIGNATURE,
    ...chunk('IHDR', [...word(width), ...word(height), BIT_DEPTH, GREY, 0, 0, 0]),
    ...chunk('IDAT', zlibSync(rows)),
    ...chunk('IEND', []),
  ];
  return `data:image/png;base64,${btoa(bytes.map((byte) => String.fromCharCode(byte)).join(''))}`;
}
