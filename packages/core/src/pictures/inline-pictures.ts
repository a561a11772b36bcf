import { stripGif, stripPng, stripWebp } from './strip-chunks.js';
import { stripHeif } from './strip-heif.js';
import { orientationOf, stripJpeg, withOrientation } from './strip-jpeg.js';

/** The start of a `data:` address, up to its comma. */
const START = /data:(?:image\/|video\/|application\/octet-stream)[^\s,"'<>()]{0,100}(?: ?base64)?,/gi;
/** Inside quotes, browsers let the data go on over several lines. In JSON, a line ends in `\n`. */
const DATA = { '"': /[^"\\]*(?:\\[nrt][^"\\]*)*/y, "'": /[^'"\\]*/y, bare: /[^\s"'`<>()\\]*/y };
const ENTITIES: Record<string, string> = { plus: '+', sol: '/', equals: '=' };
/** What a file that cannot be read has to hold if it is to tell a location. */
const SIGN_OF_METADATA = /exif|xmp|adobe|[iz]txt|text|moov/i;
/** An SVG can hold pictures, and those can be SVG again. */
const MAX_DEPTH = 3;
/** So little is an example in a text about such addresses. */
const SAMPLE_BYTES = 64;

/** The text with the metadata removed from each picture that it holds as a `data:` address. */
export function cleanInlinePictures(text: string, depth = 0): string {
  let result = '';
  let copiedUpTo = 0;
  for (const { 0: start, index } of text.matchAll(START)) {
    if (index < copiedUpTo) continue;
    const dataAt = index + start.length;
    const data = dataIn(text, dataAt, text[index - 1]);
    result += text.slice(copiedUpTo, index) + cleaned(start, data, depth);
    copiedUpTo = dataAt + data.length;
  }
  return result + text.slice(copiedUpTo);
}

/** The same for a whole address, such as an attribute's value. */
export function cleanInlineAddress(address: string): string {
  const [start] = /^data:[^,]*,/i.exec(address) ?? [];
  return start ? cleaned(start, address.slice(start.length), 0) : cleanInlinePictures(address);
}

/** An address that needs no cleaning stays as it was written. */
function cleaned(start: string, data: string, depth: number): string {
  const bytes = decode(data, /base64 *,$/i.test(start));
  const isVideo = /^data:video/i.test(start);
  // Pages never play one.
  const stripped = isVideo && bytes.length > SAMPLE_BYTES ? Buffer.of() : strip(bytes, depth);
  if (stripped.equals(bytes)) return start + data;
  return start.replace(/(; *base64 *)?,$/i, ';base64,') + stripped.toString('base64');
}

function dataIn(text: string, at: number, quote = ''): string {
  const pattern = quote === '"' || quote === "'" ? DATA[quote] : DATA.bare;
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? '';
}

function decode(data: string, isBase64: boolean): Buffer {
  const plain = data
    .replace(/&#(x[\da-f]{1,2}|\d{1,3});/gi, (_, code: string) => String.fromCharCode(Number(`0${code}`)))
    .replace(/&(plus|sol|equals);/g, (_, name: string) => ENTITIES[name] ?? '')
    .replace(/\\[nrt]/g, '')
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(plain, isBase64 ? 'base64' : 'latin1');
}

/** It goes by the bytes, as browsers do. Nothing is left of a picture whose metadata cannot be removed. */
function strip(bytes: Buffer, depth: number): Buffer {
  const head = bytes.toString('latin1', 0, 12);
  try {
    if (head.startsWith('\xff\xd8')) return withOrientation(stripJpeg(bytes), orientationOf(bytes));
    if (head.startsWith('\x89PNG\r\n') && bytes.length > 8) return stripPng(bytes);
    if (head.startsWith('GIF8')) return stripGif(bytes);
    if (head.endsWith('WEBP')) return stripWebp(bytes);
    if (head.slice(4, 8) === 'ftyp') return stripHeif(bytes);
  } catch {
    return SIGN_OF_METADATA.test(bytes.toString('latin1')) ? Buffer.of() : bytes;
  }
  const isTiff = head.startsWith('II*\0') || head.startsWith('MM\0*');
  if (isTiff || depth >= MAX_DEPTH) return Buffer.of();
  return Buffer.from(cleanInlinePictures(bytes.toString('latin1'), depth + 1), 'latin1');
}
