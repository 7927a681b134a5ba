// Draws a sun over the sea with cairo. Usage: node build/examples/picture.js FILE.png
import { writeFileSync } from 'node:fs';
import { Context, ImageSurface, type Surface } from './cairo.js';

/** Draws the picture, 320 by 200 units, on any kind of surface. */
export function draw(surface: Surface): void {
  using pen = new Context(surface);
  pen.color(0.6, 0.8, 1);
  pen.paint();

  pen.save();
  pen.translate(160, 100);
  pen.color(1, 0.8, 0);
  pen.arc(0, 0, 36, 0, 2 * Math.PI);
  pen.fill();
  pen.lineWidth(4);
  pen.dash([10, 5], 0);
  for (let ray = 0; ray < 16; ray++) {
    pen.rotate(Math.PI / 8);
    pen.moveTo(46, 0);
    pen.lineTo(86, 0);
  }
  pen.stroke();
  pen.restore();

  pen.color(0, 0.4, 0.6);
  pen.rectangle(0, 124, 320, 76);
  pen.fill();
}

if (require.main === module) {
  const file = process.argv[2];
  if (file === undefined) {
    console.error('Usage: node build/examples/picture.js FILE.png');
    process.exit(2);
  }
  using image = new ImageSurface('rgb24', 320, 200);
  draw(image);
  const chunks: Buffer[] = [];
  image.writePng((chunk) => chunks.push(chunk));
  writeFileSync(file, Buffer.concat(chunks));
}
