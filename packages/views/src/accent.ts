type Rgb = number[];

// The theme's `--surface` in style.css: of its backgrounds, the one with the least contrast to the accent.
const LIGHT_SURFACE = [0xf2, 0xee, 0xe6];
const DARK_SURFACE = [0x25, 0x23, 0x20];
/** What WCAG asks of text. */
const MIN_CONTRAST = 4.5;

export const DEFAULT_ACCENT = '#9a3b14';

/** A stylesheet for an accent colour. The colour is darkened or lightened as far as links need to stay readable. */
export function accentStyle(hex: string): string {
  const colour = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  return `:root { --accent: ${readableOn(LIGHT_SURFACE, colour, 0)}; }
@media (prefers-color-scheme: dark) { :root { --accent: ${readableOn(DARK_SURFACE, colour, 255)}; } }
`;
}

/** `towards` is 0 for black and 255 for white. */
function readableOn(background: Rgb, colour: Rgb, towards: number): string {
  let mixed = colour;
  for (let percent = 1; contrast(mixed, background) < MIN_CONTRAST; percent++) {
    mixed = colour.map((channel) => Math.round(channel + ((towards - channel) * percent) / 100));
  }
  return `#${Buffer.from(mixed).toString('hex')}`;
}

function contrast(a: Rgb, b: Rgb): number {
  const ratio = (luminance(a) + 0.05) / (luminance(b) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** WCAG's relative luminance. */
function luminance(colour: Rgb): number {
  const [red = 0, green = 0, blue = 0] = colour
    .map((channel) => channel / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
