import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { decodePage } from './decode-page.js';

it.each([
  ['the header', 'text/html; charset="Shift_JIS"', 'shift_jis', '<meta charset=utf-8>日本語'],
  ['a meta charset', 'text/html', 'koi8-r', '<!-- <meta charset=big5> --><meta charset="koi8-r">Привет'],
  [
    'http-equiv',
    'text/html',
    'gbk',
    '<meta http-equiv=Content-Type content="text/html; charset=gb2312">中文',
  ],
  ['Latin-1 taken as browsers take it', 'text/html; charset=iso-8859-1', 'windows-1252', '“café” €'],
  ['a meta that wrongly says UTF-16', 'text/html', 'utf-8', '<meta charset=utf-16>é'],
  ['its looks when the charset is unknown', 'text/html; charset=base64', 'utf-8', 'é 🙂'],
  ['its looks when nothing is declared', 'text/html', 'windows-1252', 'café'],
])('decodes a page by %s', (_how, type, encoding, text) => {
  expect(
    decodePage({ headers: new Headers({ 'content-type': type }), body: iconv.encode(text, encoding) }),
  ).toBe(text);
});

it.each(['utf-8', 'utf-16le', 'utf-16be'])('believes a %s byte-order mark over the header', (encoding) => {
  const headers = new Headers({ 'content-type': 'text/html; charset=koi8-r' });
  expect(decodePage({ headers, body: iconv.encode('é', encoding, { addBOM: true }) })).toBe('é');
});
